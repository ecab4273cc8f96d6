add_executable(bench_edits edits.cc)
epsim_configure(bench_edits)
target_link_libraries(bench_edits PRIVATE epsim::io)
target_compile_options(bench_edits PRIVATE -O1)  # What is timed lies in the library.
