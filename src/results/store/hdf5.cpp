#include "results/store/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <system_error>
#include <type_traits>
#include <utility>

namespace uflab::hdf5 {
namespace {

void check(herr_t status, const std::string& failure) {
  if (status < 0) throw Error(failure);
}

// HDF5 leaves the cause of a failed write in errno.
template <typename Result>
Result written(Result result) {
  if (result < 0) throw std::system_error(errno != 0 ? errno : EIO, std::generic_category());
  errno = 0;
  return result;
}

void start_library() {
  // After a failed write, HDF5 would crash as it closes that file a second time at the exit.
  H5dont_atexit();
  // A thread-safe build of HDF5 keeps this setting per thread.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

// Files never change, so they need no lock, and some cluster file systems have none.
hid_t access_without_locks() {
  start_library();
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  H5Pset_file_locking(access, false, true);
#else
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
  return access;
}

template <typename Type>
hid_t native_type() {
  if constexpr (std::is_same_v<Type, double>) return H5T_NATIVE_DOUBLE;
  return sizeof(Type) == 8 ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32;
}

// The length is fixed, since variable-length strings have no checksum, and damaged ones hang HDF5.
hid_t string_type(std::size_t bytes) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, bytes);
  H5Tset_cset(type, H5T_CSET_UTF8);
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  return type;
}

hid_t open_for_reading(const std::filesystem::path& path) {
  const Handle access(access_without_locks(), H5Pclose);
  return H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id());
}

hid_t open_for_writing(const std::filesystem::path& path) {
  const Handle access(access_without_locks(), H5Pclose);
  // The 1.10 layout has checksums on all its own structures.
  H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110);
  // Without a cache, a chunk is written at once, by a call whose failure is noticed.
  H5Pset_cache(access.id(), 0, 0, 0, 1);
  errno = 0;
  return written(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access.id()));
}

// Selects some rows of a dataset's space, and returns the space of those rows alone.
hid_t select_rows(hid_t space, hsize_t first, hsize_t count) {
  H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &count, nullptr);
  return H5Screate_simple(1, &count, nullptr);
}

void write_rows(Handle& dataset, hid_t type, hsize_t first, hsize_t count, const void* values) {
  if (count > 0) {
    const Handle space(H5Dget_space(dataset.id()), H5Sclose);
    const Handle rows(select_rows(space.id(), first, count), H5Sclose);
    written(H5Dwrite(dataset.id(), type, rows.id(), space.id(), H5P_DEFAULT, values));
  }
  written(dataset.close());
}

// `read` fills a buffer from an attribute or a dataset, as the type that it is given.
template <typename Read>
std::vector<std::string> read_strings(hid_t type, std::size_t rows, Read read) {
  std::vector<std::string> strings;
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(rows);
    read(type, pointers.data());
    for (char* text : pointers) {
      strings.emplace_back(text != nullptr ? text : "");
      H5free_memory(text);
    }
    return strings;
  }
  const std::size_t width = H5Tget_size(type);
  std::string packed(rows * width, '\0');
  read(type, packed.data());
  for (std::size_t at = 0; at < packed.size(); at += width) {
    strings.emplace_back(packed.data() + at, strnlen(packed.data() + at, width));
  }
  return strings;
}

template <typename Type, typename Read>
std::vector<Type> read_values(hid_t type, std::size_t rows, Read read) {
  if constexpr (std::is_same_v<Type, std::string>) {
    return read_strings(type, rows, read);
  } else {
    std::vector<Type> values(rows);
    read(native_type<Type>(), values.data());
    return values;
  }
}

void write_attribute(hid_t file, const std::string& name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR), H5Sclose);
  const Handle attribute(H5Acreate2(file, name.c_str(), type, space.id(), H5P_DEFAULT, H5P_DEFAULT),
                         H5Aclose);
  written(H5Awrite(attribute.id(), type, value));
}

}  // namespace

Handle::Handle(std::int64_t id, Close closer, const std::string& failure)
    : id_(id), close_(closer) {
  if (id < 0) throw Error(failure);
}

int Handle::close() { return id_ < 0 ? 0 : close_(std::exchange(id_, -1)); }

std::size_t chunk_rows(std::size_t rows) {
  constexpr std::size_t most = 8192;
  const std::size_t chunks = (rows + most - 1) / most;
  return rows == 0 ? 1 : (rows + chunks - 1) / chunks;
}

Writer::Writer(const std::filesystem::path& path) : file_(open_for_writing(path), H5Fclose) {}

void Writer::attribute(const std::string& name, const std::string& text) {
  const Handle type(string_type(text.size()), H5Tclose);
  write_attribute(file_.id(), name, type.id(), text.data());
}

void Writer::attribute(const std::string& name, int number) {
  write_attribute(file_.id(), name, H5T_NATIVE_INT, &number);
}

hid_t Writer::create(const std::string& path, hid_t type, std::size_t rows) const {
  const hsize_t size = rows;
  // A chunk can't be larger than its dataset may grow, and only chunks have checksums.
  const hsize_t capacity = std::max<hsize_t>(size, 1);
  const Handle space(H5Screate_simple(1, &size, &capacity), H5Sclose);
  const Handle links(H5Pcreate(H5P_LINK_CREATE), H5Pclose);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE), H5Pclose);
  H5Pset_create_intermediate_group(links.id(), 1);
  // Long texts, such as configurations, get shorter chunks.
  const hsize_t chunk = std::min(chunk_rows(rows), 1 + (1 << 20) / H5Tget_size(type));
  written(H5Pset_chunk(layout.id(), 1, &chunk));
  if (compresses && rows * H5Tget_size(type) > 1024 && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
    // Shuffling bytes suits numbers and long lists of names, and ruins a few long texts.
    if (rows > H5Tget_size(type)) H5Pset_shuffle(layout.id());
    H5Pset_deflate(layout.id(), 4);
  }
  written(H5Pset_fletcher32(layout.id()));
  return written(
      H5Dcreate2(file_.id(), path.c_str(), type, space.id(), links.id(), layout.id(), H5P_DEFAULT));
}

template <typename Type>
void Writer::column(const std::string& path, const std::vector<Type>& values) {
  if constexpr (std::is_same_v<Type, std::string>) {
    std::size_t width = 1;
    for (const std::string& value : values) width = std::max(width, value.size());
    std::string packed(values.size() * width, '\0');
    for (std::size_t row = 0; row < values.size(); ++row)
      values[row].copy(&packed[row * width], width);
    const Handle type(string_type(width), H5Tclose);
    Handle dataset(create(path, type.id(), values.size()), H5Dclose);
    write_rows(dataset, type.id(), 0, values.size(), packed.data());
  } else {
    chunk(path, values.size(), 0, values);
  }
}

template <typename Type>
void Writer::chunk(const std::string& path, std::size_t rows, std::size_t first,
                   const std::vector<Type>& values) {
  Handle dataset(first == 0 ? create(path, native_type<Type>(), rows)
                            : written(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT)),
                 H5Dclose);
  write_rows(dataset, native_type<Type>(), first, values.size(), values.data());
}

void Writer::finish() { written(file_.close()); }

Reader::Reader(const std::filesystem::path& path)
    : file_(open_for_reading(path), H5Fclose, "it is cut off, or its header is damaged") {}

template <typename Type>
std::optional<Type> Reader::attribute(const std::string& name) const {
  const std::string failure = "the attribute " + name + " is damaged";
  const htri_t exists = H5Aexists(file_.id(), name.c_str());
  check(exists, failure);
  if (exists == 0) return std::nullopt;
  const Handle attribute(H5Aopen(file_.id(), name.c_str(), H5P_DEFAULT), H5Aclose, failure);
  const Handle type(H5Aget_type(attribute.id()), H5Tclose, failure);
  const Handle space(H5Aget_space(attribute.id()), H5Sclose, failure);
  if (H5Tget_class(type.id()) != (std::is_integral_v<Type> ? H5T_INTEGER : H5T_STRING) ||
      H5Sget_simple_extent_npoints(space.id()) != 1)
    return std::nullopt;
  return read_values<Type>(type.id(), 1, [&](hid_t as, void* into) {
    check(H5Aread(attribute.id(), as, into), failure);
  })[0];
}

bool Reader::has(const std::string& path) const {
  const htri_t exists = H5Lexists(file_.id(), path.c_str(), H5P_DEFAULT);
  check(exists, path + " is missing or damaged");
  return exists > 0;
}

std::size_t Reader::rows(const std::string& path) const {
  const std::string failure = path + " is missing or damaged";
  const Handle dataset(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT), H5Dclose, failure);
  const Handle space(H5Dget_space(dataset.id()), H5Sclose, failure);
  const hsize_t rows = H5Sget_simple_extent_npoints(space.id());
  // Deflate packs at most 1032 to 1, so more rows than that were never written.
  if (H5Sget_simple_extent_ndims(space.id()) != 1 ||
      rows > 1032 * H5Dget_storage_size(dataset.id()))
    throw Error(failure);
  return rows;
}

template <typename Type>
std::vector<Type> Reader::column(const std::string& path, std::size_t first,
                                 std::size_t count) const {
  if (count == SIZE_MAX) count = rows(path) - first;
  const std::string failure = path + " is missing or damaged";
  const Handle dataset(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT), H5Dclose, failure);
  const Handle type(H5Dget_type(dataset.id()), H5Tclose, failure);
  if ((H5Tget_class(type.id()) == H5T_STRING) != std::is_same_v<Type, std::string>)
    throw Error(failure);
  if (count == 0) return {};
  const Handle space(H5Dget_space(dataset.id()), H5Sclose, failure);
  const Handle wanted(select_rows(space.id(), first, count), H5Sclose, failure);
  return read_values<Type>(type.id(), count, [&](hid_t as, void* into) {
    check(H5Dread(dataset.id(), as, wanted.id(), space.id(), H5P_DEFAULT, into),
          path + " fails its checksum");
  });
}

template std::optional<int> Reader::attribute(const std::string&) const;
template std::optional<std::string> Reader::attribute(const std::string&) const;
template void Writer::column(const std::string&, const std::vector<std::int32_t>&);
template void Writer::column(const std::string&, const std::vector<std::int64_t>&);
template void Writer::column(const std::string&, const std::vector<double>&);
template void Writer::column(const std::string&, const std::vector<std::string>&);
template void Writer::chunk(const std::string&, std::size_t, std::size_t,
                            const std::vector<std::int32_t>&);
template void Writer::chunk(const std::string&, std::size_t, std::size_t,
                            const std::vector<std::int64_t>&);
template void Writer::chunk(const std::string&, std::size_t, std::size_t,
                            const std::vector<double>&);
template std::vector<std::int32_t> Reader::column(const std::string&, std::size_t,
                                                  std::size_t) const;
template std::vector<std::int64_t> Reader::column(const std::string&, std::size_t,
                                                  std::size_t) const;
template std::vector<double> Reader::column(const std::string&, std::size_t, std::size_t) const;
template std::vector<std::string> Reader::column(const std::string&, std::size_t,
                                                 std::size_t) const;

}  // namespace uflab::hdf5
