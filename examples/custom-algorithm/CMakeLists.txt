cmake_minimum_required(VERSION 3.18)
project(my_search LANGUAGES CXX)

find_package(uflab REQUIRED)
add_executable(my-search main.cpp)
target_link_libraries(my-search PRIVATE uflab::uflab)
