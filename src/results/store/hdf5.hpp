#pragma once

// The little of HDF5 that results files need. Only one thread at a time may use it.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace uflab::hdf5 {

/// A file can't be read. HDF5 itself prints nothing.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Handle {
 public:
  using Close = int (*)(std::int64_t);

  /// Throws Error(`failure`) for an invalid id.
  Handle(std::int64_t id, Close closer, const std::string& failure = "HDF5 has failed");
  ~Handle() { close(); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  std::int64_t id() const { return id_; }
  /// Returns a negative number if it fails. Only the first call does anything.
  int close();

 private:
  std::int64_t id_;
  Close close_;
};

/// A column is stored in pieces of equal length, each with a checksum. Returns that length.
std::size_t chunk_rows(std::size_t rows);

/// Writes a file. A write that fails throws std::system_error, and the file is then useless.
class Writer {
 public:
  explicit Writer(const std::filesystem::path& path);

  void attribute(const std::string& name, const std::string& text);
  void attribute(const std::string& name, int number);

  /// A dataset of int32, int64, double or string. Groups are made as needed.
  template <typename Type>
  void column(const std::string& path, const std::vector<Type>& values);

  /// Writes the chunk from row `first` of a column of numbers that has `rows` in all. The chunks
  /// must come in order.
  template <typename Type>
  void chunk(const std::string& path, std::size_t rows, std::size_t first,
             const std::vector<Type>& values);

  void finish();

  /// Whether the columns that follow are compressed, unless they are small.
  bool compresses = false;

 private:
  std::int64_t create(const std::string& path, std::int64_t type, std::size_t rows) const;

  Handle file_;
};

class Reader {
 public:
  explicit Reader(const std::filesystem::path& path);

  /// `Type` is int or string. Returns nothing if the root has no attribute of this name and type.
  template <typename Type>
  std::optional<Type> attribute(const std::string& name) const;

  bool has(const std::string& path) const;
  std::size_t rows(const std::string& path) const;

  /// Returns `count` values from row `first` on, and by default all of them.
  template <typename Type>
  std::vector<Type> column(const std::string& path, std::size_t first = 0,
                           std::size_t count = SIZE_MAX) const;

 private:
  Handle file_;
};

}  // namespace uflab::hdf5
