epsim_add_tests(io_tests .)
target_link_libraries(io_tests PRIVATE epsim::io)
