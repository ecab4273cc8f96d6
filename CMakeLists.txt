cmake_minimum_required(VERSION 3.25)
file(STRINGS include/epsim/version.h epsim_version REGEX "define EPSIM_VERSION_(MAJOR|MINOR|PATCH) ")
string(REGEX MATCHALL "[0-9]+" epsim_version "${epsim_version}")
list(JOIN epsim_version . epsim_version)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/epsim/version.h)
project(epsim VERSION ${epsim_version} LANGUAGES CXX
        DESCRIPTION "Exact distances between probabilistic automata")

option(EPSIM_BUILD_IO "Build epsim::io, the readers and writers" ON)
option(EPSIM_BUILD_PROGRAM "Build the command line" ${PROJECT_IS_TOP_LEVEL})
option(EPSIM_BUILD_C "Build epsim::c, the shared library of the C API" ${PROJECT_IS_TOP_LEVEL})
option(EPSIM_BUILD_PYTHON "Build the Python package, which needs nanobind" OFF)
option(EPSIM_INSTALL "Install epsim with all else, and not only as the component epsim" ${PROJECT_IS_TOP_LEVEL})
option(EPSIM_STATIC_PROGRAM "Link the dependencies of the program and the Python module statically" ${LINUX})
option(EPSIM_BUILD_TESTS "Build the tests" OFF)
option(EPSIM_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(EPSIM_BUILD_FUZZERS "Build the libFuzzer targets (clang only)" OFF)
option(EPSIM_CHECKS "Assert the invariants, which is slow" OFF)
option(EPSIM_WERROR "Treat warnings as errors" OFF)
set(EPSIM_UNIT folder CACHE STRING "What is compiled at once: a file, a folder or a target")

# A host's build type and flags are its own business.
if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
elseif(NOT CMAKE_CONFIGURATION_TYPES)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
  get_directory_property(options COMPILE_OPTIONS)
  string(REGEX MATCHALL "-O[0-9a-z]*" levels
         "-O0 ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${options}")
  list(GET levels -1 level)
  if(level STREQUAL -O0)
    message(NOTICE "epsim is being built without optimisation, which makes it about 12 times "
                   "slower. Set CMAKE_BUILD_TYPE=Release, or use an installed copy.")
  endif()
endif()

# A host may have brought its own.
if(NOT TARGET absl::strings)
  find_package(absl REQUIRED)
endif()
if(NOT TARGET nlohmann_json::nlohmann_json)
  find_package(nlohmann_json 3.11 REQUIRED)
endif()
# Not by its package: nanobind would take that target for its own, newer copy.
find_path(EPSIM_ROBIN_MAP_INCLUDE_DIR tsl/robin_map.h REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Threads REQUIRED)

# What all of our own targets have in common.
function(epsim_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                                           -Wold-style-cast $<$<BOOL:${EPSIM_WERROR}>:-Werror>)
  # g++ 12 raises these falsely inside Boost and its own library; clang checks the same code.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;\
-Wno-restrict;-Wno-stringop-overread>")
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  # File by file, the same headers would take most of the time.
  if(NOT EPSIM_UNIT STREQUAL file)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
  if(EPSIM_UNIT STREQUAL folder)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  endif()
endfunction()

# Adds the sources of some folders to a target.
function(epsim_add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    file(REAL_PATH ${folder} path)
    cmake_path(GET path FILENAME group)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
    target_sources(${target} PRIVATE ${sources})
  endforeach()
endfunction()

# Lets a target see the private headers, and what they include. Of Abseil that is only headers:
# no library of it is linked, so that a host may have any version, or none.
function(epsim_use_internals target)
  target_include_directories(${target} PRIVATE ${epsim_SOURCE_DIR}/lib ${epsim_SOURCE_DIR})
  # Only their folders: a target's name would end up in the files that export ours.
  target_include_directories(${target} SYSTEM PRIVATE ${EPSIM_ROBIN_MAP_INCLUDE_DIR})
  # Boost 1.74 does not know that libc++ has dropped std::unary_function.
  target_compile_definitions(${target} PRIVATE BOOST_NO_CXX98_FUNCTION_BASE=)
  foreach(library absl::int128 Boost::headers nlohmann_json::nlohmann_json)
    target_include_directories(${target} SYSTEM PRIVATE
                               $<TARGET_PROPERTY:${library},INTERFACE_INCLUDE_DIRECTORIES>)
  endforeach()
endfunction()

# For the static libraries, which a host may put into a shared one.
function(epsim_hide_symbols target)
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
  # g++ leaves some of the standard templates visible, whatever their arguments. Its library
  # compares types by name, so an Error is still caught where the linker hides them all.
  if(LINUX AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_link_options(${target} INTERFACE LINKER:--exclude-libs,lib${target}.a)
  else()
    target_compile_options(${target} PRIVATE "SHELL:-include clients/package/hide_boost.h")
  endif()
endfunction()

add_subdirectory(lib)

add_subdirectory(lib/clients/package)
if(EPSIM_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(EPSIM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
