find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

add_library(oracle STATIC)
epsim_add_folders(oracle oracle)
epsim_configure(oracle)
target_include_directories(oracle PUBLIC ${epsim_SOURCE_DIR})
target_link_libraries(oracle PUBLIC epsim::io Boost::headers gmp)
target_compile_options(oracle PRIVATE -O1 -fno-sanitize=all)  # The tests spend most time here.

# The folders are laid out like the sources. Each program is one unit, as the
# headers take longer to compile than the tests.
function(epsim_add_tests name)
  add_executable(${name})
  epsim_add_folders(${name} ${ARGN})
  epsim_configure(${name})
  epsim_use_internals(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE BATCH)
  target_link_libraries(${name} PRIVATE oracle GTest::gmock_main absl::strings)
  target_compile_definitions(${name} PRIVATE EPSIM_SOURCE_DIR="${epsim_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -O0 -Wno-sign-compare -Wno-conversion)
  # Of each inline function the linker keeps the first copy, and those of this unit are slow.
  target_link_options(${name} PRIVATE "$<TARGET_OBJECTS:epsim>" "$<TARGET_OBJECTS:epsim_io>"
                                      "$<TARGET_OBJECTS:oracle>")
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

epsim_add_tests(core_tests base model core analysis algorithms proof solver)
epsim_add_tests(io_tests model/io)
epsim_add_tests(allocation_tests allocation)  # It replaces operator new.
add_subdirectory(clients/report)
if(TARGET epsim_c)
  add_subdirectory(clients/c)
endif()

foreach(script clients/cli/cli_test docs/console_test)
  add_test(NAME ${script} COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/${script}.py)
  set_tests_properties(${script} PROPERTIES ENVIRONMENT EPSIM=$<TARGET_FILE:epsim_program>)
endforeach()

# `./dev test` always sets this, and the test fails if stormpy is missing there.
set(EPSIM_STORM_PYTHON "" CACHE FILEPATH "A Python with the packages of tests/requirements.txt")
if(EPSIM_STORM_PYTHON)
  add_test(NAME peers/storm_test
           COMMAND ${EPSIM_STORM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/model/io/storm_test.py)
  set_tests_properties(peers/storm_test PROPERTIES ENVIRONMENT EPSIM=$<TARGET_FILE:epsim_program>)
endif()

if(TARGET epsim_python)
  add_test(NAME python/pytest COMMAND ${Python_EXECUTABLE} -m pytest -q
           WORKING_DIRECTORY ${epsim_SOURCE_DIR})
  set_tests_properties(python/pytest PROPERTIES COST 100 ENVIRONMENT
                       "EPSIM=$<TARGET_FILE:epsim_program>;PYTHONPATH=${epsim_BINARY_DIR}/python")
  # pip gets the tools and flags of this tree, so that ccache has every object.
  set(like_this_tree CXX=${CMAKE_CXX_COMPILER} CMAKE_EXECUTABLE=${CMAKE_COMMAND} CCACHE_NOHASHDIR=1
      CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
      CMAKE_ARGS=-DEPSIM_WERROR=${EPSIM_WERROR})
  foreach(way wheel git)
    add_test(NAME python/${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/clients/package/python ${way}
                                        ${epsim_SOURCE_DIR} ${Python_EXECUTABLE})
    set_tests_properties(python/${way} PROPERTIES LABELS package COST 100
                                                  ENVIRONMENT "${like_this_tree}")
  endforeach()
endif()

file(GLOB pages CONFIGURE_DEPENDS ${epsim_SOURCE_DIR}/README.md ${epsim_SOURCE_DIR}/docs/*.md)
set(extractor ${CMAKE_CURRENT_SOURCE_DIR}/docs/snippets.py)
add_custom_command(OUTPUT snippets.cc DEPENDS ${extractor} ${pages}
                   COMMAND Python3::Interpreter ${extractor} snippets.cc ${pages})
add_executable(snippets snippets.cc)
set_target_properties(snippets PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(snippets PRIVATE epsim::io)
target_compile_options(snippets PRIVATE -O0)
add_test(NAME docs/snippets COMMAND snippets WORKING_DIRECTORY ${epsim_SOURCE_DIR}/docs/examples)

# `./dev test` always sets this. The fetched copy is then built against libc++.
set(EPSIM_CLANG "" CACHE STRING "A clang++ that has libc++")
foreach(way package fetch)
  add_test(NAME embed/${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/clients/package/run ${way}
                                     ${epsim_SOURCE_DIR} ${epsim_BINARY_DIR} ${EPSIM_CLANG})
  set_tests_properties(embed/${way} PROPERTIES LABELS package COST 100)
endforeach()

# Cases with known answers, on real models. They run if the variable EPSIM_SHARED
# names a folder with cases/, models/ and tools/conformance.py.
foreach(area core algorithms logic formats shrink faults measured advice kantorovich
             random-kantorovich combined random-combined reports benchmarks properties
             programs weak logs continuous bounds)
  add_test(NAME shared/${area} COMMAND sh -c [[
    test -d "$EPSIM_SHARED" || exit 77
    exec "$0" "$EPSIM_SHARED/tools/conformance.py" "$1" "$EPSIM_SHARED/cases/$2.jsonl"
  ]] ${Python3_EXECUTABLE} $<TARGET_FILE:epsim_program> ${area})
  set_tests_properties(shared/${area} PROPERTIES LABELS shared SKIP_RETURN_CODE 77 COST 50)
endforeach()

if(TARGET epsim_python)
  add_test(NAME shared/pytest COMMAND sh -c [[
    test -d "$EPSIM_SHARED" || exit 77
    exec "$0" -B -m pytest -q -p no:cacheprovider "$EPSIM_SHARED/cases"
  ]] ${Python_EXECUTABLE})
  set_tests_properties(shared/pytest PROPERTIES LABELS shared SKIP_RETURN_CODE 77
                                                ENVIRONMENT PYTHONPATH=${epsim_BINARY_DIR}/python)
endif()

if(EPSIM_BUILD_FUZZERS)
  add_subdirectory(fuzz)
endif()
