add_library(epsim STATIC)
epsim_add_folders(epsim base base/graph base/number model
                  core/problem core/flow core/step core/partition core/refine core/search
                  core/refutation core/align core/planner
                  analysis/diff analysis/kantorovich analysis/logs analysis/property analysis/reach
                  analysis/shrink analysis/weak ../algorithms
                  proof/logic proof/evidence proof/certificate proof/verify solver)
add_library(epsim::epsim ALIAS epsim)
epsim_configure(epsim)
epsim_use_internals(epsim)
target_include_directories(epsim PUBLIC $<BUILD_INTERFACE:${epsim_SOURCE_DIR}/include>)
target_link_libraries(epsim PUBLIC Threads::Threads)
epsim_hide_symbols(epsim)
target_compile_definitions(epsim PUBLIC $<BUILD_INTERFACE:$<$<BOOL:${EPSIM_CHECKS}>:EPSIM_CHECKS>>)

# The library picks a kernel when it runs, so only these files get the newer instructions.
set_source_files_properties(core/refine/kernel_portable.cc core/refine/kernel_avx2.cc core/refine/kernel_avx512.cc
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(core/refine/kernel_avx2.cc PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(core/refine/kernel_avx512.cc PROPERTIES COMPILE_OPTIONS "-mavx512bw;$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized>")
endif()

if(EPSIM_BUILD_IO)
  add_subdirectory(model/io)
endif()
add_subdirectory(clients/report)
if(EPSIM_BUILD_IO AND (EPSIM_BUILD_PROGRAM OR EPSIM_BUILD_PYTHON))
  add_subdirectory(clients/programs)
endif()
if(EPSIM_BUILD_IO AND EPSIM_BUILD_C)
  add_subdirectory(clients/c)
endif()
if(EPSIM_BUILD_IO AND EPSIM_BUILD_PROGRAM)
  add_subdirectory(clients/cli)
endif()
if(EPSIM_BUILD_IO AND EPSIM_BUILD_PYTHON)
  add_subdirectory(clients/python)
endif()
