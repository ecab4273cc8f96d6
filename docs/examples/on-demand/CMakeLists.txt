# A host with an infinite model. It uses an installed copy of epsim.
cmake_minimum_required(VERSION 3.25)
project(on_demand LANGUAGES CXX)

find_package(epsim 0.3 REQUIRED)
add_executable(queue queue.cc)
target_link_libraries(queue PRIVATE epsim::epsim)
