find_package(benchmark REQUIRED)

add_executable(benchmarks)
epsim_add_folders(benchmarks .)
epsim_configure(benchmarks)
target_link_libraries(benchmarks PRIVATE epsim::io benchmark::benchmark_main)
target_compile_options(benchmarks PRIVATE -O1)  # What is timed lies in the library.
