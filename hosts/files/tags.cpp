#include "hosts/files/tags.hpp"

#include <aifffile.h>
#include <attachedpictureframe.h>
#include <commentsframe.h>
#include <fileref.h>
#include <flacfile.h>
#include <id3v2tag.h>
#include <mp4tag.h>
#include <mpegfile.h>
#include <textidentificationframe.h>
#include <tpropertymap.h>
#include <wavfile.h>
#include <xiphcomment.h>

#include <algorithm>
#include <array>
#include <memory>

#include "hosts/files/tag_stream.hpp"

namespace tapegraph {
namespace {

using PictureFrame = TagLib::ID3v2::AttachedPictureFrame;

std::string plain(const TagLib::ByteVector& bytes) { return {bytes.data(), bytes.size()}; }
TagLib::String unicode(const std::string& text) { return {text, TagLib::String::UTF8}; }

TagLib::PropertyMap properties_of(const Tags& tags) {
  TagLib::PropertyMap map;
  for (const auto& [name, values] : tags.text) {
    for (const std::string& value : values) map[unicode(name)].append(unicode(value));
  }
  return map;
}

template <class Form>
std::unique_ptr<Form> picture_as(const Tags::Picture& picture) {
  auto form = std::make_unique<Form>();
  form->setMimeType(unicode(picture.mime_type));
  form->setDescription(unicode(picture.description));
  form->setType(static_cast<typename Form::Type>(picture.role));
  const TagLib::ByteVector bytes(picture.bytes.data(), static_cast<unsigned>(picture.bytes.size()));
  if constexpr (std::is_same_v<Form, PictureFrame>) {
    form->setPicture(bytes);
  } else {
    form->setData(bytes);
  }
  return form;
}

/// Null if the file has none. The other tags of a WAV or an AIFF state no encoding, and are not
/// read here.
TagLib::ID3v2::Tag* id3_of(TagLib::File* file) {
  if (file == nullptr) return nullptr;
  if (auto* mp3 = dynamic_cast<TagLib::MPEG::File*>(file)) return mp3->ID3v2Tag();
  if (auto* wav = dynamic_cast<TagLib::RIFF::WAV::File*>(file)) return wav->ID3v2Tag();
  return dynamic_cast<TagLib::ID3v2::Tag*>(file->tag());
}

bool is_stale(const TagLib::String& name) {
  constexpr std::array marks{"REPLAYGAIN_", "MP3GAIN_", "R128_", "ITUNNORM", "ITUNSMPB", "RVA2"};
  return std::ranges::any_of(marks, [&](const char* mark) { return name.upper().find(mark) >= 0; });
}

TagLib::String name_of(const TagLib::ID3v2::Frame& frame) {
  if (const auto* text = dynamic_cast<const TagLib::ID3v2::UserTextIdentificationFrame*>(&frame))
    return text->description();
  const auto* comment = dynamic_cast<const TagLib::ID3v2::CommentsFrame*>(&frame);
  return comment != nullptr ? comment->description() : frame.frameID();
}

std::vector<Tags::Picture> pictures_in(TagLib::File* file) {
  std::vector<Tags::Picture> pictures;
  const auto add = [&](const auto& each, const TagLib::ByteVector& bytes) {
    pictures.push_back({each.mimeType().to8Bit(true), each.description().to8Bit(true),
                        each.type() < 21 ? +each.type() : 0, plain(bytes)});
  };
  if (const auto* id3 = id3_of(file)) {
    for (auto* frame : id3->frameList("APIC")) {
      if (const auto* each = dynamic_cast<PictureFrame*>(frame)) add(*each, each->picture());
    }
  } else if (auto* flac = dynamic_cast<TagLib::FLAC::File*>(file)) {
    for (const auto* each : flac->pictureList()) add(*each, each->data());
  } else if (auto* xiph = dynamic_cast<TagLib::Ogg::XiphComment*>(file->tag())) {
    for (const auto* each : xiph->pictureList()) add(*each, each->data());
  } else if (const auto* mp4 = dynamic_cast<TagLib::MP4::Tag*>(file->tag())) {
    for (const auto& each : mp4->item("covr").toCoverArtList())
      pictures.push_back({each.format() == TagLib::MP4::CoverArt::PNG ? "image/png" : "image/jpeg",
                          {},
                          3,
                          plain(each.data())});
  }
  return pictures;
}

}  // namespace

Tags Tags::read(platform::File& bytes) {
  TagStream stream(bytes);
  const TagLib::FileRef reference(&stream, false);
  if (reference.isNull()) return {};
  TagLib::File* file = reference.file();
  Tags tags{{}, pictures_in(file)};
  if (auto* id3 = id3_of(file); id3 != nullptr && !id3->isEmpty()) {
    for (auto* frame : TagLib::ID3v2::FrameList(id3->frameList())) {
      if (!is_stale(name_of(*frame))) continue;
      id3->removeFrame(frame);
      tags.had_stale = true;
    }
    tags.whole_id3 = plain(id3->render());
  }
  const bool is_wav = dynamic_cast<TagLib::RIFF::WAV::File*>(file) != nullptr;
  TagLib::PropertyMap all = is_wav ? id3_of(file)->properties() : file->properties();
  tags.were_read = !all.isEmpty();
  for (const auto& [name, values] : all) {
    for (const TagLib::String& value : is_stale(name) ? TagLib::StringList() : values)
      tags.text[name.to8Bit(true)].push_back(value.to8Bit(true));
  }
  for (const TagLib::String& name : all.unsupportedData()) {
    const bool is_picture =
        name == "APIC" || name == "covr" || name.upper().startsWith("COVER ART");
    tags.others.insert(is_picture                                           ? "pictures"
                       : name.startsWith("CHAP") || name.startsWith("CTOC") ? "chapters"
                       : name == "POPM"                                     ? "the rating"
                                                                            : name.to8Bit(true));
  }
  return tags;
}

std::string Tags::id3() const {
  if (!whole_id3.empty() || (text.empty() && pictures.empty())) return whole_id3;
  TagLib::ID3v2::Tag tag;
  tag.setProperties(properties_of(*this));
  for (const Picture& picture : pictures) tag.addFrame(picture_as<PictureFrame>(picture).release());
  return plain(tag.render());
}

std::vector<std::pair<int, std::string>> Tags::flac_blocks() const {
  TagLib::Ogg::XiphComment comment;
  comment.setProperties(properties_of(*this));
  std::vector<std::pair<int, std::string>> blocks{{4, plain(comment.render(false))}};
  for (const Picture& picture : pictures)
    blocks.emplace_back(6, plain(picture_as<TagLib::FLAC::Picture>(picture)->render()));
  return blocks;
}

bool Tags::save_to_ogg(platform::File& ogg) const {
  TagStream stream(ogg);
  TagLib::FileRef file(&stream, false);
  auto* comment = file.isNull() ? nullptr : dynamic_cast<TagLib::Ogg::XiphComment*>(file.tag());
  if (comment == nullptr) return false;
  comment->setProperties(properties_of(*this));
  for (const Picture& picture : pictures)
    comment->addPicture(picture_as<TagLib::FLAC::Picture>(picture).release());
  return file.save() && !ogg.error();
}

}  // namespace tapegraph
