#pragma once

#include <any>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "uflab/parameters.hpp"

namespace uflab {

/// What algorithms have prepared for one instance. Any thread may use it.
class Preparations {
 public:
  /// An algorithm's name and parameters.
  using Key = std::pair<std::string, std::map<std::string, Value>>;

  /// Calls `prepare` unless an earlier call with this key has succeeded.
  const std::any& get(const Key& key, const std::function<std::any()>& prepare) {
    std::unique_lock all(mutex_);
    Entry& entry = entries_[key];
    all.unlock();
    const std::lock_guard one(entry.mutex);
    if (!entry.ready) entry.value = prepare();
    entry.ready = true;
    return entry.value;
  }

 private:
  struct Entry {
    std::mutex mutex;
    bool ready = false;
    std::any value;
  };

  std::mutex mutex_;
  std::map<Key, Entry> entries_;
};

}  // namespace uflab
