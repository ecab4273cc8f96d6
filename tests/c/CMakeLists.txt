# These see only what a host does: c.h and the shared library.
add_executable(c_tests ../allocation/failing_new.cc)
epsim_add_folders(c_tests .)
epsim_configure(c_tests)
set_target_properties(c_tests PROPERTIES UNITY_BUILD_MODE BATCH)
target_include_directories(c_tests PRIVATE ${epsim_SOURCE_DIR})
target_link_libraries(c_tests PRIVATE epsim::c GTest::gmock_main)
target_compile_options(c_tests PRIVATE -O0 -Wno-sign-compare -Wno-conversion)
gtest_discover_tests(c_tests DISCOVERY_MODE PRE_TEST)
