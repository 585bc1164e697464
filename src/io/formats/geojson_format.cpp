// GeoJSON's points (RFC 7946), as a table of places.

#include <set>

#include <nlohmann/json.hpp>

#include "io/formats/layouts.hpp"

namespace uflab {
namespace {

using Json = nlohmann::json;

const Json& member(const Json& object, const std::string& key) {
  static const Json null;
  return object.contains(key) ? object[key] : null;
}

std::string as_cell(const Json& value) {
  if (value.is_null()) return "";
  if (value.is_structured()) return "a list";
  std::string text = value.is_string() ? value.get<std::string>() : value.dump();
  // With a fourth decimal, 1.234 can't be taken for a number above a thousand.
  if (value.is_number_float() && text.size() - text.find('.') == 4 &&
      text.find('e') == std::string::npos)
    text += '0';
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, ' ');
  return csv_quote(text);
}

std::string point_of(const Json& geometry, const char* tag, const std::string& place) {
  const Json& type = member(geometry, "type");
  const Json& all = member(geometry, "coordinates");
  const Json& point = type == "MultiPoint" && all.is_array() && all.size() == 1 ? all[0] : all;
  if (geometry.is_null()) return "";
  if (point.is_array() && point.size() >= 2 && point[0].is_number() && point[1].is_number())
    return fmt::format("{}({} {})", tag, as_cell(point[0]), as_cell(point[1]));
  throw InputError("{} is {}, and only points are read", place,
                   type.is_string() && type != "Point" ? "a " + as_cell(type) : "no point");
}

}  // namespace

bool is_geojson(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  return first != text.npos && text[first] == '{' &&
         text.substr(0, 1 << 16).find("\"Feature") != text.npos;
}

Source geojson_as_table(const Source& source, Parsing& parsing) {
  Json file;
  try {
    file = Json::parse(source.text);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw InputError("{}: not valid JSON: {}", source.name, cause.substr(cause.find(' ') + 1, 160));
  }
  const Json& features = member(file, "features");
  if (!features.is_array())
    throw InputError("{}: this GeoJSON is no collection of features", source.name);
  std::set<std::string> keys;
  for (const Json& feature : features) {
    if (feature.contains("id")) keys.insert("id");
    if (const Json& properties = member(feature, "properties"); properties.is_object()) {
      for (const auto& each : properties.items()) keys.insert(each.key());
    }
  }
  if (keys.size() * features.size() > 10 * source.text.size())
    throw InputError("{}: its features have too few properties in common for a table", source.name);

  // Older files may name another system of coordinates. If its numbers could be degrees, they are
  // written as bare pairs, so that the user is asked.
  const std::string system = as_cell(member(member(member(file, "crs"), "properties"), "name"));
  const bool in_degrees = system.empty() || system.ends_with("CRS84") || system.ends_with("4326");
  const bool is_plane = !in_degrees && std::ranges::any_of(features, [](const Json& feature) {
    const Json& point = member(member(feature, "geometry"), "coordinates");
    return point.is_array() && !point.empty() && point[0].is_number() &&
           std::abs(point[0].get<double>()) > 360;
  });
  if (is_plane)
    parsing.notice(source.name, "distances are straight lines in the system " + in_quotes(system));
  std::string& text = parsing.texts.emplace_back();
  for (const std::string& key : keys) text += as_cell(key) + '\t';
  text += is_plane ? "geometry (x y)\n" : "geometry\n";
  for (std::size_t k = 0; k < features.size(); ++k) {
    const Json& properties = member(features[k], "properties");
    for (const std::string& key : keys)
      text += as_cell(member(key == "id" && !properties.contains(key) ? features[k] : properties,
                             key)) +
              '\t';
    text += point_of(member(features[k], "geometry"), in_degrees || is_plane ? "POINT " : "",
                     fmt::format("{}: feature {}", source.name, k + 1)) +
            '\n';
  }
  return {text, source.name, source.prefix, Source::points};
}

}  // namespace uflab
