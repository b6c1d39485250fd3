cmake_minimum_required(VERSION 3.22)
project(compander CXX)

find_package(tapegraph REQUIRED)
tapegraph_add_module(compander compander.cpp)
