// What Faust's generated class expects to find, and what module.cpp expects of that class.
#pragma once

#include <memory>
#include <string>
#include <vector>

#define FAUSTFLOAT double

// NOLINTBEGIN(readability-identifier-naming): the names are Faust's

/// Collects the file's `declare` lines.
struct Meta {
  void declare(const std::string& key, const char* value) {
    if (key == "description") help = value;
    if (key == "tapegraph_input") input = value;
    if (key == "tapegraph_output") output = value;
  }

  std::string help = "A Faust prototype";
  std::string input = "any";
  std::string output = "any";
};

/// Collects the sliders. Boxes and meters mean nothing here.
struct UI {
  struct Slider {
    std::string name{};
    std::string unit{};
    std::string help = "A slider";
    double* zone = nullptr;
    double initial = 0;
    double min = 0;
    double max = 0;
  };

  /// Comes before the control that it is about.
  void declare(const double* zone, const std::string& key, const char* value) {
    if (zone != nullptr && key == "unit") next.unit = value;
    if (zone != nullptr && key == "tooltip") next.help = value;
  }
  void addNumEntry(const char* name, double* zone, double initial, double min, double max,
                   double /*step*/) {
    sliders.push_back({name, next.unit, next.help, zone, initial, min, max});
    next = {};
  }
  void addHorizontalSlider(auto... each) { addNumEntry(each...); }
  void addVerticalSlider(auto... each) { addNumEntry(each...); }
  void addButton(const char* name, double* zone) { addNumEntry(name, zone, 0, 0, 1, 1); }
  void addCheckButton(const char* name, double* zone) { addButton(name, zone); }
  void addHorizontalBargraph(auto... /*each*/) { next = {}; }
  void addVerticalBargraph(auto... /*each*/) { next = {}; }
  void openHorizontalBox(const char* /*name*/) {}
  void openVerticalBox(const char* /*name*/) {}
  void openTabBox(const char* /*name*/) {}
  void closeBox() {}

  std::vector<Slider> sliders;
  Slider next;
};

struct dsp {
  virtual ~dsp() = default;
  virtual int getNumInputs() = 0;
  virtual int getNumOutputs() = 0;
  virtual void buildUserInterface(UI* ui) = 0;
  virtual void init(int rate) = 0;
  virtual void instanceClear() = 0;
  virtual void compute(int frames, double** in, double** out) = 0;
};

// NOLINTEND(readability-identifier-naming)

// faust2module writes these definitions, after the generated class.
extern const char* const prototype_name;
std::unique_ptr<dsp> make_prototype(Meta& meta);
void copy_prototype(dsp& to, const dsp& from);
