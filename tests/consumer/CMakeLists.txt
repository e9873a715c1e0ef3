# A user's project, which a test builds against an installation.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)
find_package(baitball 0.2 REQUIRED)
add_executable(consumer consumer.c)
target_link_libraries(consumer PRIVATE baitball::baitball)
