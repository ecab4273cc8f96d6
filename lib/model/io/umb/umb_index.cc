#include "model/io/umb/umb_index.h"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "absl/cleanup/cleanup.h"
#include "base/interner.h"
#include "base/number/mass_table.h"
#include "model/io/reading.h"
#include "model/io/refusal.h"

namespace epsim::internal {
namespace {

using Json = nlohmann::json;
using Kind = UmbType::Kind;

constexpr std::uint64_t kVersion = 1;
constexpr std::size_t kWidestType = 524'288;  // Holds any fraction of kMostDigits.

constexpr std::array<std::string_view, 3> kTimeNames = {"discrete", "stochastic",
                                                        "urgent-stochastic"};

struct TypeName {
  std::string_view name;
  UmbType by_default;
};

constexpr auto kTypeNames = std::to_array<TypeName>({
    {"bool", {Kind::kBool, 1}},
    {"int", {Kind::kInt, 64}},
    {"uint", {Kind::kUint, 64}},
    {"double", {Kind::kDouble, 64}},
    {"rational", {Kind::kRational, 128}},
});

template <class... Pieces>
[[noreturn]] void RefuseIndex(const Pieces&... fault) {
  Refuse("in index.json, ", fault..., "; export the model again");
}

// Counts brackets outside strings, before a parser spends memory on them.
void RequireShallow(std::string_view json) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    if (c == '"') quoted = !quoted;
    if (quoted && c == '\\') ++i;
    if (!quoted && (c == ']' || c == '}')) --depth;
    if (!quoted && (c == '[' || c == '{') && ++depth > kDeepestUmbIndex) {
      RefusePastLimit("the nesting of index.json", kDeepestUmbIndex);
    }
  }
}

// A Json with members allocates in its destructor, where a failure would end the
// process. So a tree is emptied from its leaves up before it goes.
void Dismantle(Json& json) {
  if (!json.is_structured()) return;
  for (Json& member : json) Dismantle(member);
  json.clear();
}

// operator[] would make the object too, but leaves it broken if that fails.
Json& ObjectAt(Json& parent, const std::string& key) {
  Json& member = parent[key];
  if (member.is_null()) member = Json(Json::value_t::object);
  return member;
}

std::uint64_t NaturalAt(const Json& object, const char* key) {
  const Json& value = object.at(key);
  if (!value.is_number_unsigned()) RefuseIndex("'", key, "' is not a natural number");
  return value.get<std::uint64_t>();
}

std::size_t BitsAt(const Json& object, const char* key) {
  const std::uint64_t bits = NaturalAt(object, key);
  if (bits > kWidestType) RefusePastLimit("the number of bits in a value", kWidestType);
  return bits;
}

UmbType ParseType(const Json& json) {
  const auto name = json.at("type").get<std::string>();
  const auto* const known = std::ranges::find(kTypeNames, name, &TypeName::name);
  UmbType type = known == kTypeNames.end() ? UmbType{Kind::kOther, 0} : known->by_default;
  if (json.contains("size")) type.bits = BitsAt(json, "size");
  return type;
}

UmbType ParseNumberType(const Json& json) {
  const auto name = json.at("type").get<std::string>();
  if (name.ends_with("-interval")) {
    RefuseModel(ForeignModel::kInterval, Cat("values have the type ", Mention(name)));
  }
  const auto [kind, bits] = ParseType(json);
  const bool is_integer = kind == Kind::kInt || kind == Kind::kUint;
  const bool fits = (kind == Kind::kDouble && bits == 64) || (is_integer && bits % 8 == 0) ||
                    (kind == Kind::kRational && bits % 128 == 0);
  if (!fits || bits == 0) RefuseIndex(Mention(name), " of ", bits, " bits is no type of number");
  return {kind, bits};
}

void RefuseIfForeign(const Json& system) {
  if (system.at("time").get<std::string>() == "stochastic" && NaturalAt(system, "#players") == 1)
    RefuseModel(ForeignModel::kCtmdp, "its time is 'stochastic' and it has a player");
  if (NaturalAt(system, "#players") > 1) RefuseModel(ForeignModel::kGame, "it has several players");
  if (NaturalAt(system, "#observations") > 0) {
    RefuseModel(ForeignModel::kPartiallyObservable, "it has observations");
  }
}

std::vector<UmbAnnotation> ParseAnnotations(const Json& root, const std::string& group) {
  std::vector<UmbAnnotation> annotations;
  if (!root.contains("annotations") || !root["annotations"].contains(group)) return annotations;
  std::set<std::string> names;
  for (const auto& [id, json] : root["annotations"][group].get_ref<const Json::object_t&>()) {
    const bool is_label = group == "aps";
    const UmbAnnotation annotation = {
        id, json.contains("alias") ? json["alias"].get<std::string>() : id,
        is_label ? ParseType(json.at("type")) : ParseNumberType(json.at("type")),
        json.at("applies-to").get<std::vector<std::string>>()};
    const bool is_proposition = annotation.type.kind == Kind::kBool &&
                                annotation.applies_to == std::vector<std::string>{"states"};
    if (json.contains("probability-type") || (is_label && !is_proposition)) {
      throw Error(ErrorKind::kUnsupported,
                  Cat(Mention(annotation.name), " is neither a plain reward nor a Boolean on ",
                      "states; export the model without it"));
    }
    if (!names.insert(annotation.name).second) {
      RefuseIndex("two annotations are called ", Mention(annotation.name));
    }
    annotations.push_back(annotation);
  }
  // PRISM gives an unnamed structure its position for an ID, and Storm this word.
  for (UmbAnnotation& annotation : annotations) {
    if (group == "rewards" && annotation.id == "default" &&
        !root["annotations"][group][annotation.id].contains("alias")) {
      annotation.name = UnnamedReward(0, names);
    }
  }
  return annotations;
}

std::vector<UmbField> ParseValuation(const Json& classes) {
  if (classes.size() != 1) return {};
  std::vector<UmbField> fields;
  for (const Json& variable : classes.at(0).at("variables")) {
    if (variable.contains("padding")) {
      fields.push_back({BitsAt(variable, "padding")});
      continue;
    }
    const auto [kind, bits] = ParseType(variable.at("type"));
    const bool is_plain = kind == Kind::kBool || kind == Kind::kInt || kind == Kind::kUint;
    if (!is_plain || bits > 64 || variable.value("is-optional", false)) return {};
    const Json zero = 0;
    const Json& offset = variable.contains("offset") ? variable["offset"] : zero;
    if (!offset.is_number_integer()) return {};
    fields.push_back({bits, kind, offset.get<std::int64_t>(), variable.value("name", "")});
  }
  return fields;
}

UmbIndex Parse(const Json& root) {
  if (const std::uint64_t version = NaturalAt(root, "format-version"); version != kVersion) {
    throw Error(ErrorKind::kUnsupported,
                Cat("this is version ", version, " of UMB; export it as version 1, or as DRN"));
  }
  const Json& system = root.at("transition-system");
  RefuseIfForeign(system);
  UmbIndex index;
  const auto time = system.at("time").get<std::string>();
  const auto* const known_time = std::ranges::find(kTimeNames, time);
  if (known_time == kTimeNames.end()) RefuseIndex("the time ", Mention(time), " is unknown");
  index.time = static_cast<UmbIndex::Time>(known_time - kTimeNames.begin());
  if (index.time != UmbIndex::Time::kDiscrete)
    index.exit_rate = ParseNumberType(system.at("exit-rate-type"));
  index.has_choices = NaturalAt(system, "#players") == 1;
  index.states = NaturalAt(system, "#states");
  index.initial_states = NaturalAt(system, "#initial-states");
  index.choices = NaturalAt(system, "#choices");
  index.actions = NaturalAt(system, "#choice-actions");
  index.branches = NaturalAt(system, "#branches");
  if (system.contains("#branch-actions"))
    index.branch_actions = NaturalAt(system, "#branch-actions");
  if (system.contains("branch-probability-type")) {
    index.probability = ParseNumberType(system["branch-probability-type"]);
  }
  index.labels = ParseAnnotations(root, "aps");
  index.rewards = ParseAnnotations(root, "rewards");
  if (root.contains("valuations") && root["valuations"].contains("states")) {
    index.valuation = ParseValuation(root["valuations"]["states"].at("classes"));
    index.has_other_valuations = index.valuation.empty();
  }
  return index;
}

void DescribeType(UmbType type, Json& json) {
  const auto* const known = std::ranges::find(
      kTypeNames, type.kind, [](const TypeName& entry) { return entry.by_default.kind; });
  json["type"] = known->name;
  json["size"] = type.bits;
}

void AddAnnotations(const std::vector<UmbAnnotation>& annotations, const char* group, Json& root) {
  for (const UmbAnnotation& annotation : annotations) {
    Json& json = ObjectAt(ObjectAt(ObjectAt(root, "annotations"), group), annotation.id);
    json["alias"] = annotation.name;
    Json& targets = json["applies-to"] = Json(Json::value_t::array);
    for (const std::string& target : annotation.applies_to) targets.push_back(target);
    DescribeType(annotation.type, ObjectAt(json, "type"));
  }
}

}  // namespace

UmbIndex ParseUmbIndex(std::string_view json) {
  RequireShallow(json);
  Json root;
  const absl::Cleanup dismantle = [&] { Dismantle(root); };
  try {
    // Unlike Json::parse, this builds the tree in place.
    std::istringstream text{std::string(json)};
    text >> root;
    if (char more = 0; text >> more) RefuseIndex("there is text after the end");
    return Parse(root);
  } catch (const Json::exception& fault) {
    // What follows the library's own tag is a sentence about the fault.
    const std::string_view what = fault.what();
    RefuseIndex(Printable(what.substr(what.find(']') + 2, 160)));
  }
}

std::string UmbIndexText(const UmbIndex& index) {
  Json root(Json::value_t::object);
  const absl::Cleanup dismantle = [&] { Dismantle(root); };
  root["format-version"] = kVersion;
  root["format-revision"] = 0;
  ObjectAt(root, "file-data")["tool"] = "epsim";
  Json& system = ObjectAt(root, "transition-system");
  system["time"] = kTimeNames[static_cast<std::size_t>(index.time)];
  if (index.exit_rate) DescribeType(*index.exit_rate, ObjectAt(system, "exit-rate-type"));
  system["#players"] = index.has_choices ? 1 : 0;
  system["#states"] = index.states;
  system["#initial-states"] = index.initial_states;
  system["#choices"] = index.choices;
  system["#choice-actions"] = index.actions;
  system["#branches"] = index.branches;
  system["#branch-actions"] = 0;
  system["#observations"] = 0;
  DescribeType(*index.probability, ObjectAt(system, "branch-probability-type"));
  AddAnnotations(index.labels, "aps", root);
  AddAnnotations(index.rewards, "rewards", root);
  return root.dump(2);
}

}  // namespace epsim::internal
