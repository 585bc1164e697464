#pragma once

// Packs a message into bytes, and unpacks it. Both ends run the same program, so plain data is
// copied as it is. A variant may have two types. Any other type lists its members in a function
// `fields`, or has a `for_each_value`, as the rows of a results file do.

#include <cstring>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <variant>

namespace uflab {

/// Goes through a message for `Packer` and `Unpacker` alike.
template <typename Transfer, typename Type>
void transfer(Transfer& bytes, Type& value) {
  const auto each = [&](auto&... fields) { (transfer(bytes, fields), ...); };
  if constexpr (std::is_trivially_copyable_v<Type>) {
    bytes.copy(&value, sizeof(value));
  } else if constexpr (requires { value.resize(0); }) {
    std::size_t size = value.size();
    each(size);
    value.resize(size);
    if constexpr (std::is_trivially_copyable_v<typename Type::value_type>) {
      if (size > 0) bytes.copy(value.data(), size * sizeof(value[0]));
    } else {
      for (auto& item : value) each(item);
    }
  } else if constexpr (requires { value.valueless_by_exception(); }) {
    static_assert(std::variant_size_v<Type> == 2);
    std::size_t index = value.index();
    each(index);
    if (index != value.index()) value.template emplace<1>();
    std::visit(each, value);
  } else if constexpr (requires { value.fields(); }) {
    std::apply(each, value.fields());
  } else {
    for_each_value(value, each);
  }
}

struct Packer {
  std::string bytes;
  void copy(const void* field, std::size_t size) {
    bytes.append(static_cast<const char*>(field), size);
  }
};

struct Unpacker {
  std::string_view bytes;
  void copy(void* field, std::size_t size) {
    std::memcpy(field, bytes.data(), size);
    bytes.remove_prefix(size);
  }
};

template <typename Type>
std::string pack(Type value) {
  Packer packer;
  transfer(packer, value);
  return std::move(packer.bytes);
}

template <typename Type>
Type unpack(std::string_view bytes) {
  Unpacker unpacker{bytes};
  Type value;
  transfer(unpacker, value);
  return value;
}

}  // namespace uflab
