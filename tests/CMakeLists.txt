find_package(GTest REQUIRED)
include(GoogleTest)

# One program for each group of folders, which are laid out like the sources.
function(epsim_add_tests name)
  list(TRANSFORM ARGN APPEND "/*.cc" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${name} ${sources})
  epsim_configure(${name})
  epsim_use_internals(${name})
  target_link_libraries(${name} PRIVATE epsim::epsim GTest::gmock_main)
  # Optimising the tests themselves costs more time than it saves.
  target_compile_options(${name} PRIVATE -O0)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

add_subdirectory(io)
