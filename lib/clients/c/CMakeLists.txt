# The C API. It sees the public headers only, and holds both static libraries.
add_library(epsim_c SHARED)
epsim_add_folders(epsim_c .)
add_library(epsim::c ALIAS epsim_c)
epsim_configure(epsim_c)
target_link_libraries(epsim_c PRIVATE epsim::io)
target_include_directories(epsim_c PRIVATE .. PUBLIC $<BUILD_INTERFACE:${epsim_SOURCE_DIR}/include>)
# The API only ever grows, so the SONAME stays. Its hosts need no C++.
set_target_properties(epsim_c PROPERTIES EXPORT_NAME c SOVERSION 1 VERSION 1.${epsim_VERSION}
                                         INTERFACE_COMPILE_FEATURES "")

if(APPLE)
  target_link_options(epsim_c PRIVATE "LINKER:-exported_symbol,_epsim_*")
else()
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_options(epsim_c PRIVATE LINKER:--version-script=${exports})
  set_target_properties(epsim_c PROPERTIES LINK_DEPENDS ${exports})
endif()
