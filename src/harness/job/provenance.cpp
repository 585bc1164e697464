#include "harness/job/provenance.hpp"

#include <array>
#include <ctime>
#include <fstream>

#include "build_info.hpp"
#include "harness/ranks/world.hpp"
#include "solver/evaluate/kernels.hpp"
#include "support/files.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

std::string cpu_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return std::string(trim(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
  return text.data();
}

}  // namespace

std::string version_text() { return std::string(build::version) + " (" + build::commit + ")"; }

JobRow describe_job() {
  JobRow job;
  job.id = unique_name();
  job.version = build::version;
  job.commit = build::commit;
  job.compiler = build::compiler;
  job.mpi = mpi_version();
  job.cpu = cpu_name();
  job.instruction_set = kernels::instruction_set();
  job.slurm_job_id = environment("SLURM_JOB_ID");
  job.start_time = utc_now();
  return job;
}

}  // namespace uflab
