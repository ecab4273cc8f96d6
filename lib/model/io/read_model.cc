// From a file or a stream to the reader of its format.
#include <optional>

#include "epsim/io.h"
#include "model/io/readers.h"
#include "model/io/streams/packing.h"

namespace epsim {
namespace internal {
namespace {

// One attempt at reading one model.
class Job {
 public:
  // `path` is null for a stream, which has no companions.
  Job(const std::filesystem::path* path, LineOrder order, const ReadOptions& options)
      : path_(path), order_(order), options_(options) {}

  Model Read(std::unique_ptr<Input> raw) const {
    std::optional<Model> model;
    ReadUnpacked(std::move(raw), [&](Input& input) {
      model = IsTar(input) ? ReadArchive(input) : ReadText(input);
    });
    return *std::move(model);
  }

 private:
  template <class Parse>
  Model Build(const Input& input, Format format, const Parse& parse) const {
    Reading reading(input.name(), format, options_, input.context());
    parse(reading);
    return std::move(reading).Finish();
  }

  Companions FindCompanions() const { return path_ == nullptr ? Companions() : Companions(*path_); }

  Model ReadText(Input& input) const {
    input.BeginText();
    const Format format = options_.format == Format::kAuto ? DetectFormat(input) : options_.format;
    return Build(input, format, [&](Reading& reading) {
      switch (format) {
        case Format::kPa:
          return ReadPa(input, reading);
        case Format::kPrism:
          return ReadPrism(input, FindCompanions(), order_, reading);
        case Format::kStorm:
          return ReadStorm(input, FindCompanions(), order_, reading);
        case Format::kDrn:
          return ReadDrn(input, reading);
        case Format::kAut:
          return ReadAut(input, reading);
        case Format::kDot:
          return ReadDot(input, reading);
        case Format::kTable:
          return ReadTable(input, reading);
        default:
          RefuseAndAdvise(
              Option::kDetectedFormat,
              "a UMB file is a tar archive, and this is none; leave the format to be detected");
      }
    });
  }

  static void Load(Input& member, const std::string& name, std::string& content,
                   Reservation& memory) {
    constexpr std::size_t kChunk = std::size_t{32} << 10;
    while (const std::size_t count = member.Peek(kChunk).size()) {
      if (name == kUmbIndex && content.size() + count > kLargestUmbIndex) {
        RefusePastLimit("the size of index.json", kLargestUmbIndex);
      }
      memory.Resize(memory.bytes() + count);
      content.resize(content.size() + count);
      member.Read(std::span(content).last(count));
    }
  }

  // Storm's name for the member is arbitrary, so its content must tell.
  bool IsDrn(Input& member) const {
    if (options_.format != Format::kAuto) return options_.format == Format::kDrn;
    return member.Peek(std::size_t{16} << 10).find("@type:") != std::string_view::npos;
  }

  static bool IsOfUmb(const std::string& name) {
    return name == kUmbIndex || name.ends_with(".bin");
  }

  static std::string& NewMember(const std::string& name, Members& members, Reservation& memory) {
    const auto [place, is_new] = members.try_emplace(name);
    if (!is_new) Refuse("the archive holds ", Mention(name), " twice; export it again");
    memory.Resize(memory.bytes() + name.size());
    return place->second;
  }

  static void CopyMember(const std::string& target, const std::string& name, Members& members,
                         Reservation& memory) {
    const auto found = members.find(target);
    if (found == members.end()) {
      Refuse(Mention(name), " is a link to ", Mention(target), ", which is no part of the model; ",
             "pack the archive with files in place of links");
    }
    if (name == kUmbIndex && found->second.size() > kLargestUmbIndex) {
      RefusePastLimit("the size of index.json", kLargestUmbIndex);
    }
    memory.Resize(memory.bytes() + found->second.size());
    NewMember(name, members, memory) = found->second;
  }

  Model ReadArchive(Input& tar) const {
    Members members;
    std::vector<std::pair<std::string, std::string>> links;  // A target may come after its link.
    Reservation memory(tar.context());
    std::optional<Model> drn;
    const auto visit = [&](const std::string& name, Input& member) {
      if (drn) Refuse("the archive holds more than a DRN file; unpack the one that you mean");
      if (IsOfUmb(name)) {
        Load(member, name, NewMember(name, members, memory), memory);
      } else if (members.empty() && IsDrn(member)) {
        drn = member.Parsing([&] { return ReadText(member); });
      }
    };
    const auto visit_link = [&](const std::string& name, const std::string& target) {
      if (!IsOfUmb(name)) return;
      memory.Resize(memory.bytes() + name.size() + target.size());
      links.emplace_back(name, target);
    };
    const bool is_whole = ForEachTarMember(tar, visit, visit_link);
    if (drn) return *drn;
    // UMB has defaults for absent members, so nothing else would show that some are lost.
    if (!is_whole) Refuse("the archive is cut short, as it lacks its end; copy or export it again");
    for (const auto& [name, target] : links) CopyMember(target, name, members, memory);
    if (!members.contains(kUmbIndex)) {
      Refuse("the archive holds neither a DRN file nor UMB's index.json; unpack it first");
    }
    if (options_.format != Format::kAuto && options_.format != Format::kUmb) {
      RefuseAndAdvise(Option::kDetectedFormat,
                      "this is a UMB archive; leave the format to be detected");
    }
    return Build(tar, Format::kUmb, [&](Reading& reading) { ReadUmb(members, reading); });
  }

  const std::filesystem::path* path_;
  LineOrder order_;
  const ReadOptions& options_;
};

}  // namespace
}  // namespace internal

Model ReadModel(const std::filesystem::path& path, const ReadOptions& options,
                const Limits& limits) {
  using internal::LineOrder;
  return internal::Guarded([&] {
    internal::Context context(limits);
    context.Enter("reading");
    const auto read = [&](LineOrder order) {
      return internal::Job(&path, order, options).Read(internal::Input::OfFile(path, context));
    };
    // A pipe could not be read a second time.
    if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) {
      try {
        return read(LineOrder::kAssumeSorted);
      } catch (const internal::MaybeUnsorted&) {
        return read(LineOrder::kAny);
      }
    }
    return read(LineOrder::kAny);
  });
}

Model ReadModel(std::istream& in, std::string_view name, const ReadOptions& options,
                const Limits& limits) {
  return internal::Guarded([&] {
    internal::Context context(limits);
    context.Enter("reading");
    return internal::Job(nullptr, internal::LineOrder::kAny, options)
        .Read(internal::Input::OfStream(in, name, context));
  });
}

}  // namespace epsim
