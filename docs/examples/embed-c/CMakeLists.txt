# A host of epsim in C. It uses an installed copy, and needs no C++ compiler.
cmake_minimum_required(VERSION 3.25)
project(embed_c LANGUAGES C)

find_package(epsim 0.2 REQUIRED COMPONENTS c)

add_executable(repair repair.c)
target_link_libraries(repair PRIVATE epsim::c)
set_target_properties(repair PROPERTIES C_STANDARD 11 C_EXTENSIONS OFF)

enable_testing()
add_test(NAME repair COMMAND repair)
