foreach(name edits on_demand)
  add_executable(bench_${name} ${name}.cc)
  epsim_configure(bench_${name})
  target_link_libraries(bench_${name} PRIVATE epsim::io)
  target_compile_options(bench_${name} PRIVATE -O1)  # What is timed lies in the library.
endforeach()
