#pragma once

// The little of HDF5 that results files need. Only one thread at a time may use it.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace uflab::hdf5 {

/// A call into the library failed. HDF5 itself prints nothing.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline const std::string build_failure = "HDF5 can't build the file in memory";

class Handle {
 public:
  using Close = int (*)(std::int64_t);

  /// Throws Error(`failure`) for an invalid id.
  Handle(std::int64_t id, Close close, const std::string& failure = build_failure);
  ~Handle() { close_(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  std::int64_t id() const { return id_; }

 private:
  std::int64_t id_;
  Close close_;
};

/// Builds a file in memory. HDF5 can't recover from a failed write, so it never sees the disk.
class Writer {
 public:
  Writer();
  ~Writer();
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  void attribute(const std::string& name, const std::string& text);
  void attribute(const std::string& name, int number);

  /// A checksummed dataset of int32, int64, double or string. Groups are made as needed.
  template <typename Type>
  void column(const std::string& path, const std::vector<Type>& values);

  /// The file's bytes, which live as long as the writer.
  std::string_view finish();

  struct Image {
    void* bytes = nullptr;
    std::size_t size = 0;
  };

 private:
  void dataset(const std::string& path, std::int64_t type, std::size_t rows, const void* values);

  Image image_;
  std::optional<Handle> file_;
};

class Reader {
 public:
  explicit Reader(const std::filesystem::path& path);

  /// `Type` is int or string. Returns nothing if the root has no attribute of this name and type.
  template <typename Type>
  std::optional<Type> attribute(const std::string& name) const;

  template <typename Type>
  std::vector<Type> column(const std::string& path) const;

 private:
  Handle file_;
};

}  // namespace uflab::hdf5
