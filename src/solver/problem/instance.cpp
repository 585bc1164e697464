#include "uflab/instance.hpp"

#include <stdexcept>
#include <utility>

namespace uflab {

Instance::Instance(std::vector<Cost> fixed_costs, std::vector<Cost> service_costs)
    : fixed_(std::move(fixed_costs)),
      service_(std::move(service_costs)),
      customers_(fixed_.empty() ? 0 : service_.size() / fixed_.size()) {
  if (customers_ == 0 || customers_ * fixed_.size() != service_.size()) {
    throw std::invalid_argument("an instance needs a service cost for every site and customer");
  }
}

Instance::Instance(std::vector<Cost> fixed_costs, std::vector<Cost> service_costs, int min_count,
                   int max_count)
    : Instance(std::move(fixed_costs), std::move(service_costs)) {
  if (min_count < 1 || min_count > max_count || max_count > sites())
    throw std::invalid_argument("an instance's counts must go up from 1 to its number of sites");
  min_count_ = min_count;
  max_count_ = max_count;
}

}  // namespace uflab
