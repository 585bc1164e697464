#pragma once

// From a configuration's entries to rows of /instances, and from a row back to its numbers.
// All of these throw InputError.

#include <string>
#include <vector>

#include "harness/plan/config.hpp"
#include "io/formats/reading.hpp"
#include "results/records/results.hpp"
#include "solver/problem/scaled_problem.hpp"

namespace uflab {

/// A row with a `name`, a `path` and a `reading`.
InstanceRow instance_row(const std::string& path, const Reading& reading);

/// Rows with a distinct `name`, a `path` and a `reading`. It reads no instance.
std::vector<InstanceRow> find_instances(const Config& config, const std::string& data_option);

/// Sets `sites` and `customers` from a look at the file's start. They are rough for a table.
void estimate_size(InstanceRow& instance);

/// Reads the instance, logs its notices, and fills in the rest of the row. Returns what it read.
ScaledProblem describe_instance(InstanceRow& instance);

/// The numbers that the row's file has now.
ScaledProblem load_instance(const InstanceRow& instance);

class Locator;

/// The numbers that the row's runs had: from its files, or from their namesakes in the data
/// folders.
ScaledProblem find_instance_again(const InstanceRow& instance, Locator& locator);

}  // namespace uflab
