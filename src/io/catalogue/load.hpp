#pragma once

#include <filesystem>
#include <string>

#include "io/catalogue/instance_files.hpp"
#include "io/formats/reading.hpp"
#include "solver/problem/scaled_problem.hpp"

namespace uflab {

/// `path` is an instance file, or the name of a generated instance. Both throw InputError. The
/// numbers don't depend on `threads`.
InputCosts load_costs(const std::string& path, const Reading& reading = {}, int threads = 1,
                      const Frames& frames = {}, const Observer& observer = {});
ScaledProblem load_problem(const std::string& path, const Reading& reading = {}, int threads = 1,
                           const Frames& frames = {});

/// Like `load_problem`, but also logs the notices about how the file was read.
ScaledProblem load_problem_with_notices(const std::string& path, const Reading& reading = {},
                                        int threads = 1, const Frames& frames = {});
void log_notices(const ScaledProblem& problem);

/// The path without .gz or .bz2.
std::filesystem::path without_compression(std::filesystem::path path);

/// The file's name without .gz or .bz2, and without .txt, .csv and the like.
std::string instance_name(const std::filesystem::path& path);

}  // namespace uflab
