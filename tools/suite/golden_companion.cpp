#include "tools/suite/golden_companion.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/audio_reader.hpp"
#include "tools/batch/batch.hpp"

namespace tapegraph::tools {

GoldenCompanion::GoldenCompanion(const Case& test, const Target& target, const Audio& output)
    : test_(test),
      path_(companion_path(test.golden)),
      input_(test.render.input.path.empty() ? test.generate() : read_audio(test.render.input.path)),
      now_(test.render, target, input_, output) {
  now_.add_option("input",
                  fmt::format("{:.3f} s of {} {} at {:g} Hz", input_.seconds(), target.channels,
                              target.channels == 1 ? "channel" : "channels", target.rate),
                  test.place);
  for (const std::string_view line : split(test.options, "\n")) {
    if (line.empty()) continue;
    const Setting option = Setting::parse(line);
    now_.add_option(option.name, option.value, test.place);
  }

  std::error_code ignored;
  if (!std::filesystem::exists(std::filesystem::symlink_status(path_, ignored))) {
    why_none_ =
        "the golden file has no companion, so no edit or node can be named; --update writes one";
    return;
  }
  const Result<SourcePtr> source = std::filesystem::is_regular_file(path_, ignored)
                                       ? read_source(path_)
                                       : Failure{"it is no plain file"};
  is_ours_ = source && (*source)->text.find(Companion::heading) != std::string::npos;
  try {
    if (!source) throw FileError(fmt::format("cannot read {}: {}", quote(path_), source.reason()));
    old_ = Companion::read(**source);
    if (old_->checksum != hash_of_file(test.golden))
      throw FileError(quote(path_) + " was written for another golden file");
  } catch (const FileError& failure) {
    old_.reset();
    why_none_ = std::string(failure.what()) + ", so no edit or node can be named";
  }
}

Account GoldenCompanion::account(const Audio& golden) const {
  Account account(golden, old_ ? &*old_ : nullptr, now_);
  if (!old_) {
    account.notes.push_back(why_none_);
  } else if (old_->case_name != trim(printable(test_.name))) {
    account.notes.push_back("the golden file was made by a case named " + quote(old_->case_name) +
                            ", so this is against that case");
  }
  return account;
}

std::string GoldenCompanion::update() try {
  if (!is_ours_)
    return quote(path_) + " is left as it is, since it is no companion of a golden file";
  Companion& fresh = now_.companion;
  fresh.case_name = trim(printable(test_.name));
  fresh.checksum = hash_of_file(test_.golden);
  // Of several cases that share a golden file, the first keeps its companion.
  if (old_ && old_->checksum == fresh.checksum &&
      (old_->case_name != fresh.case_name || edits_between(*old_, fresh).empty()))
    return {};
  const std::string text = fresh.text();
  if (text.size() > limits::file_bytes)
    return "the golden file gets no companion, since that would be over the limit of 1 MiB";
  write_file(path_, text);
  return {};
} catch (const FileError& failure) {
  return failure.what();
}

}  // namespace tapegraph::tools
