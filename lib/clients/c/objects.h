// The handles and results that a host gets. Each lies just behind a header that says how to
// destroy it, so one function frees them all, and a handle of the wrong kind is noticed.
#ifndef EPSIM_CLIENTS_C_OBJECTS_H_
#define EPSIM_CLIENTS_C_OBJECTS_H_

#include <cstddef>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#pragma GCC visibility push(default)
#include "epsim/c.h"
#pragma GCC visibility pop
#include "epsim/model.h"
#include "epsim/property.h"
#include "epsim/rational.h"

namespace epsim::c {

// Owns what a result points to.
class Storage {
 public:
  template <class T>
  T* Keep(T value) {
    auto kept = std::make_shared<T>(std::move(value));
    kept_.push_back(kept);
    return kept.get();
  }
  template <class T>
  const T* Array(std::vector<T> values) {
    return Keep(std::move(values))->data();
  }
  const char* Text(std::string text);  // Throws Error if it holds a NUL, which would cut it short.
  const char* const* Texts(const std::vector<std::string>& texts);
  epsim_number Number(const Rational& value);
  const epsim_value* Value(const ValueBounds& value);

 private:
  std::vector<std::shared_ptr<const void>> kept_;
};

enum class Kind { kResult, kContext, kModel, kSolver, kOnDemand };

struct alignas(std::max_align_t) Header {
  Kind kind = Kind::kResult;
  void (*destroy)(void* object) = nullptr;  // Null until the object is made.
  Storage storage = {};
};

Header& HeaderOf(const void* object);

struct Free {
  void operator()(const void* object) const noexcept;
};
template <class T>
using Owned = std::unique_ptr<T, Free>;

Owned<void> Allocate(Kind kind, std::size_t bytes);

template <class T, class... Arguments>
Owned<T> Make(Kind kind, Arguments&&... arguments) {
  static_assert(alignof(T) <= alignof(Header));
  Owned<void> place = Allocate(kind, sizeof(T));
  new (place.get()) T(std::forward<Arguments>(arguments)...);
  HeaderOf(place.get()).destroy = [](void* object) { static_cast<T*>(object)->~T(); };
  return Owned<T>(static_cast<T*>(place.release()));
}

template <class T>
Owned<T> MakeResult(const T& result, Storage& storage) {
  Owned<T> made = Make<T>(Kind::kResult, result);
  HeaderOf(made.get()).storage = std::move(storage);
  return made;
}

Owned<epsim_model> MakeModel(Model model);
Owned<char> MakeText(std::string_view text);

}  // namespace epsim::c

#endif  // EPSIM_CLIENTS_C_OBJECTS_H_
