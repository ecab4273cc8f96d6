add_library(epsim STATIC)
epsim_add_folders(epsim base number model problem flow step partition refine search logic
                  evidence diff incremental reach kantorovich ../algorithms certificate verify api)
add_library(epsim::epsim ALIAS epsim)
epsim_configure(epsim)
epsim_use_internals(epsim)
target_include_directories(epsim PUBLIC $<BUILD_INTERFACE:${epsim_SOURCE_DIR}/include>)
target_link_libraries(epsim PUBLIC Threads::Threads)
epsim_hide_symbols(epsim)
target_compile_definitions(epsim PUBLIC $<BUILD_INTERFACE:$<$<BOOL:${EPSIM_CHECKS}>:EPSIM_CHECKS>>)
# These checks of UBSan double the time to compile, and ASan finds most of what they would. The
# readers keep them.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=address,undefined" AND PROJECT_IS_TOP_LEVEL)
  target_compile_options(epsim PRIVATE -fno-sanitize=null,alignment,object-size,vptr,pointer-overflow)
endif()

# The library picks a kernel when it runs, so only these files get the newer instructions.
set_source_files_properties(refine/kernel_portable.cc refine/kernel_avx2.cc refine/kernel_avx512.cc
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(refine/kernel_avx2.cc PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(refine/kernel_avx512.cc PROPERTIES COMPILE_OPTIONS "-mavx512bw;$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized>")
endif()

if(EPSIM_BUILD_IO)
  add_subdirectory(io)
endif()
if(EPSIM_BUILD_IO AND EPSIM_BUILD_C)
  add_subdirectory(c)
endif()
if(EPSIM_BUILD_IO AND EPSIM_BUILD_PROGRAM)
  add_subdirectory(cli)
endif()
if(EPSIM_BUILD_IO AND EPSIM_BUILD_PYTHON)
  add_subdirectory(python)
endif()
