#include "uflab/main.hpp"

int main(int argc, char** argv) { return uflab::main(argc, argv); }
