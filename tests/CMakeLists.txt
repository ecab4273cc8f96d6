find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

add_library(oracle STATIC)
epsim_add_folders(oracle oracle)
epsim_configure(oracle)
target_include_directories(oracle PUBLIC ${epsim_SOURCE_DIR})
target_link_libraries(oracle PUBLIC epsim::io Boost::headers)
target_compile_options(oracle PRIVATE -O1)

# The folders are laid out like the sources. Each program is one unit, as the
# headers take longer to compile than the tests.
function(epsim_add_tests name)
  add_executable(${name})
  epsim_add_folders(${name} ${ARGN})
  epsim_configure(${name})
  epsim_use_internals(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name} PRIVATE oracle GTest::gmock_main)
  target_compile_definitions(${name} PRIVATE EPSIM_SOURCE_DIR="${epsim_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -O0 -Wno-sign-compare -Wno-conversion)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

epsim_add_tests(core_tests number flow partition algorithms logic verify api)
epsim_add_tests(io_tests io)

if(EPSIM_BUILD_FUZZERS)
  add_subdirectory(fuzz)
endif()
