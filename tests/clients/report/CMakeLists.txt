# What the clients share, where neither of them can reach it: no sound algorithm disagrees.
add_executable(report_tests)
epsim_add_folders(report_tests .)
epsim_configure(report_tests)
target_link_libraries(report_tests PRIVATE epsim_report GTest::gmock_main)
target_compile_options(report_tests PRIVATE -O0)
gtest_discover_tests(report_tests DISCOVERY_MODE PRE_TEST)
