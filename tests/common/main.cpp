#include <gmock/gmock.h>

#include "support/process/process.hpp"

namespace {

// CI has everything that the tests need, so there a skip is a failure.
class FailSkippedTests : public testing::EmptyTestEventListener {
  void OnTestEnd(const testing::TestInfo& test) override {
    if (test.result()->Skipped()) ADD_FAILURE() << "skipped, though UFLAB_NO_SKIPS is set";
  }
};

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleMock(&argc, argv);
  if (!uflab::environment("UFLAB_NO_SKIPS").empty())
    testing::UnitTest::GetInstance()->listeners().Append(new FailSkippedTests);
  return RUN_ALL_TESTS();
}
