#include "cli/commands.hpp"
#include "harness/job/provenance.hpp"
#include "harness/ranks/launcher.hpp"
#include "solver/algorithms/registry.hpp"
#include "support/log.hpp"
#include "support/process/installation.hpp"
#include "uflab/main.hpp"

namespace uflab {

int main(int argc, char** argv, const std::vector<Algorithm>& algorithms) {
  try {
    // The Python package asks this if it finds no library beside the program, as with a wrapper.
    if (argc == 2 && std::string_view(argv[1]) == "--where-is-solver") {
      print(helper_file("solver.so").string());
      return exit_done;
    }
    const Registry registry(algorithms);
    const Command program("uflab",
                          "Experiments with heuristics for uncapacitated facility location.",
                          "uflab " + version_text(),
                          "Exit status: 0 done, 1 failed, 2 bad usage or input, 75 stopped early "
                          "and can be resumed.");
    add_run(program, registry);
    add_tune(program, registry);
    add_report(program, registry);
    add_plot(program, registry);
    add_export(program, registry);
    add_merge(program, registry);
    add_verify(program, registry);
    add_pack(program, registry);
    add_solve(program, registry);
    add_prove(program, registry);
    add_algorithms(program, registry);
    add_data(program);
    // Under a launcher every rank gets here, and one message is enough.
    return program.execute(argc, argv, find_launcher().value_or(Launched()).rank == 0);
  } catch (const std::exception&) {
    return report_exception();
  }
}

}  // namespace uflab
