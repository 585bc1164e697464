// The C++ side of bench/python_solve.py: uflab_solve_call FILE SITES CUSTOMERS ITERATIONS REPEATS
//
// FILE holds the fixed costs and then the service costs, as doubles. For each call of uflab::solve,
// this prints its seconds and the cost that it found.

#include <fstream>

#include <fmt/format.h>

#include "support/clocks.hpp"
#include "support/log.hpp"
#include "uflab/solve.hpp"

int main(int argc, char** argv) try {
  if (argc != 6) return 2;
  std::vector<double> fixed(std::stoul(argv[2]));
  std::vector<double> service(fixed.size() * std::stoul(argv[3]));
  std::ifstream file(argv[1], std::ios::binary);
  for (std::vector<double>* costs : {&fixed, &service}) {
    file.read(reinterpret_cast<char*>(costs->data()),
              std::ssize(*costs) * static_cast<std::streamsize>(sizeof(double)));
  }
  uflab::SolveOptions options;
  if (const std::int64_t iterations = std::stol(argv[4]); iterations > 0)
    options.settings["iterations"] = iterations;
  for (int repeat = std::stoi(argv[5]); repeat > 0; --repeat) {
    // A C++ caller can hand its vectors over, so making these copies isn't timed.
    std::vector<double> own_fixed = fixed;
    std::vector<double> own_service = service;
    const uflab::Stopwatch clock;
    const double cost =
        uflab::solve({std::move(own_fixed), std::move(own_service)}, "hybrid", options).cost;
    fmt::print("{} {}\n", clock.seconds(), cost);
  }
} catch (...) {
  return uflab::report_exception();
}
