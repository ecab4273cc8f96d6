file(GLOB core_sources CONFIGURE_DEPENDS
     base/*.cc number/*.cc model/*.cc flow/*.cc partition/*.cc refine/*.cc logic/*.cc
     ../algorithms/*.cc verify/*.cc api/*.cc)
add_library(epsim STATIC ${core_sources})
add_library(epsim::epsim ALIAS epsim)
epsim_configure(epsim)
epsim_use_internals(epsim)
target_include_directories(epsim PUBLIC $<BUILD_INTERFACE:${epsim_SOURCE_DIR}/include>)
target_compile_definitions(epsim PRIVATE EPSIM_VERSION="${epsim_VERSION}")
target_link_libraries(epsim PUBLIC Threads::Threads)
# Position-independent code would otherwise keep g++ from inlining.
target_compile_options(epsim PRIVATE -fno-semantic-interposition)

if(EPSIM_BUILD_IO)
  add_subdirectory(io)
endif()
if(EPSIM_BUILD_IO AND EPSIM_BUILD_PROGRAM)
  add_subdirectory(cli)
endif()
