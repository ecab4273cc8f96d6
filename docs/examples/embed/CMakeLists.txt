# A host of epsim. It uses an installed copy, or fetches one if EPSIM_GIT_URL is set.
cmake_minimum_required(VERSION 3.25)
project(embed LANGUAGES CXX)

if(EPSIM_GIT_URL)
  include(FetchContent)
  set(EPSIM_BUILD_IO OFF)  # This host has its own models, and needs no libarchive.
  FetchContent_Declare(epsim GIT_REPOSITORY ${EPSIM_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(epsim)
else()
  find_package(epsim 0.2 REQUIRED)
endif()

# The static library may go into a shared one.
add_library(checker SHARED checker.cc)
target_link_libraries(checker PRIVATE epsim::epsim)
target_compile_features(checker PUBLIC cxx_std_20)

add_executable(repair main.cc)
target_link_libraries(repair PRIVATE checker)

enable_testing()
add_test(NAME repair COMMAND repair)
