#include "algorithms/descent.hpp"
namespace uflab {
Method hybrid_method() {
  Method m = tabu_method();
  m.name = "hybrid";
  return m;
}
}  // namespace uflab
