#include "results/store/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <type_traits>

#include "support/files.hpp"

namespace uflab::hdf5 {
namespace {

void check(herr_t status, const std::string& failure = build_failure) {
  if (status < 0) throw Error(failure);
}

// A thread-safe build of HDF5 keeps this setting per thread.
void silence() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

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

// These let the writer own the core driver's buffer, which saves a copy of the whole file.
H5FD_file_image_callbacks_t callbacks_for(Writer::Image& image) {
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.image_realloc = [](void* old, std::size_t size, H5FD_file_image_op_t, void* owner) {
    void* bytes = std::realloc(old, size);
    if (bytes != nullptr) *static_cast<Writer::Image*>(owner) = {bytes, size};
    return bytes;
  };
  callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; };
  callbacks.udata_copy = [](void* owner) { return owner; };
  callbacks.udata_free = [](void*) -> herr_t { return 0; };
  callbacks.udata = &image;
  return callbacks;
}

hid_t open_for_reading(const std::filesystem::path& path) {
  silence();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), H5Pclose, "HDF5 can't start");
  // Files never change, so they need no lock, and some cluster file systems have none.
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  H5Pset_file_locking(access.id(), false, true);
#else
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
  return H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id());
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
  check(H5Awrite(attribute.id(), type, value));
}

}  // namespace

Handle::Handle(std::int64_t id, Close close, const std::string& failure) : id_(id), close_(close) {
  if (id < 0) throw Error(failure);
}

Writer::Writer() {
  silence();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), H5Pclose);
  H5FD_file_image_callbacks_t callbacks = callbacks_for(image_);
  check(H5Pset_fapl_core(access.id(), 4096, false));
  check(H5Pset_file_image_callbacks(access.id(), &callbacks));
  // The 1.10 layout has checksums on all its own structures.
  check(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110));
  file_.emplace(H5Fcreate(unique_name().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access.id()),
                H5Fclose);
}

Writer::~Writer() {
  file_.reset();
  std::free(image_.bytes);
}

void Writer::attribute(const std::string& name, const std::string& text) {
  const Handle type(string_type(text.size()), H5Tclose);
  write_attribute(file_->id(), name, type.id(), text.data());
}

void Writer::attribute(const std::string& name, int number) {
  write_attribute(file_->id(), name, H5T_NATIVE_INT, &number);
}

void Writer::dataset(const std::string& path, hid_t type, std::size_t rows, const void* values) {
  const hsize_t size = rows;
  // A chunk can't be larger than its dataset may grow, and only chunks have checksums.
  const hsize_t capacity = std::max<hsize_t>(size, 1);
  const Handle space(H5Screate_simple(1, &size, &capacity), H5Sclose);
  const Handle links(H5Pcreate(H5P_LINK_CREATE), H5Pclose);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE), H5Pclose);
  check(H5Pset_create_intermediate_group(links.id(), 1));
  // Equal chunks of about half a megabyte, so that the last one wastes little.
  const hsize_t chunks = 1 + size * H5Tget_size(type) / (1 << 19);
  const hsize_t chunk_rows = (capacity + chunks - 1) / chunks;
  check(H5Pset_chunk(layout.id(), 1, &chunk_rows));
  check(H5Pset_fletcher32(layout.id()));
  const Handle dataset(
      H5Dcreate2(file_->id(), path.c_str(), type, space.id(), links.id(), layout.id(), H5P_DEFAULT),
      H5Dclose);
  if (rows > 0) check(H5Dwrite(dataset.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  check(H5Dflush(dataset.id()));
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
    dataset(path, type.id(), values.size(), packed.data());
  } else {
    dataset(path, native_type<Type>(), values.size(), values.data());
  }
}

std::string_view Writer::finish() {
  check(H5Fflush(file_->id(), H5F_SCOPE_LOCAL));
  file_.reset();
  // The buffer is longer than the file, whose size is in its superblock.
  constexpr std::size_t size_offset = 28;
  const char* bytes = static_cast<const char*>(image_.bytes);
  std::uint64_t size = 0;
  std::memcpy(&size, bytes + size_offset, sizeof(size));
  if (size > image_.size) throw Error(build_failure);
  return {bytes, size};
}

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

template <typename Type>
std::vector<Type> Reader::column(const std::string& path) const {
  const std::string failure = path + " is missing or damaged";
  const Handle dataset(H5Dopen2(file_.id(), path.c_str(), H5P_DEFAULT), H5Dclose, failure);
  const Handle space(H5Dget_space(dataset.id()), H5Sclose, failure);
  const Handle type(H5Dget_type(dataset.id()), H5Tclose, failure);
  const hssize_t rows = H5Sget_simple_extent_npoints(space.id());
  constexpr bool strings = std::is_same_v<Type, std::string>;
  // Deflate packs at most 1032 to 1, so more rows than that were never written.
  if (H5Sget_simple_extent_ndims(space.id()) != 1 ||
      (H5Tget_class(type.id()) == H5T_STRING) != strings ||
      static_cast<hsize_t>(rows) > 1032 * H5Dget_storage_size(dataset.id())) {
    throw Error(failure);
  }
  return read_values<Type>(type.id(), rows, [&](hid_t as, void* into) {
    if (rows > 0)
      check(H5Dread(dataset.id(), as, H5S_ALL, H5S_ALL, H5P_DEFAULT, into),
            path + " fails its checksum");
  });
}

template std::optional<int> Reader::attribute(const std::string&) const;
template std::optional<std::string> Reader::attribute(const std::string&) const;
template void Writer::column(const std::string&, const std::vector<std::int32_t>&);
template void Writer::column(const std::string&, const std::vector<std::int64_t>&);
template void Writer::column(const std::string&, const std::vector<double>&);
template void Writer::column(const std::string&, const std::vector<std::string>&);
template std::vector<std::int32_t> Reader::column(const std::string&) const;
template std::vector<std::int64_t> Reader::column(const std::string&) const;
template std::vector<double> Reader::column(const std::string&) const;
template std::vector<std::string> Reader::column(const std::string&) const;

}  // namespace uflab::hdf5
