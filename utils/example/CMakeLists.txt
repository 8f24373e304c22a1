cmake_minimum_required(VERSION 3.18)
project(twist LANGUAGES C)

find_package(nullforest REQUIRED)
add_executable(twist twist.c)
target_link_libraries(twist PRIVATE nullforest::nullforest m)
