cmake_minimum_required(VERSION 3.18)
project(loopback LANGUAGES CXX C)

find_package(gnuradio-bmpgmdd REQUIRED)
add_executable(loopback loopback.cc)
target_link_libraries(loopback gnuradio::gnuradio-bmpgmdd gnuradio::gnuradio-blocks)
