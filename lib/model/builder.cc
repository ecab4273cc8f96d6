#include "epsim/model.h"
#include "model/draft.h"

namespace epsim {

using internal::Cat;

struct ModelBuilder::Impl {
  internal::Context context;
  internal::Draft draft{NumberRule::kLiteral, internal::RowRule::kAsWritten, context};
  std::size_t state_count = 0;
  // Empty until a state is named. Unnamed states then go by their numbers.
  internal::Interner<std::string> names;

  void RequireUnused(std::string_view name) const {
    if (names.Find(name)) {
      throw Error(ErrorKind::kInvalidArgument,
                  Cat("there is already a state named ", internal::Mention(name)));
    }
  }

  // Runs `change`, and takes back whatever it did if it throws.
  template <class Change>
  auto AllOrNothing(Change change) {
    const internal::Draft::Mark mark = draft.mark();
    const std::size_t name_count = names.size();
    try {
      return internal::Guarded(change);
    } catch (...) {
      draft.RollBack(mark);
      names.Truncate(name_count);
      throw;
    }
  }
};

ModelBuilder::ModelBuilder() : impl_(internal::Guarded([] { return std::make_unique<Impl>(); })) {}
ModelBuilder::ModelBuilder(ModelBuilder&&) noexcept = default;
ModelBuilder& ModelBuilder::operator=(ModelBuilder&&) noexcept = default;
ModelBuilder::~ModelBuilder() = default;

StateId ModelBuilder::AddState() {
  return impl_->AllOrNothing([&] {
    if (impl_->names.size() > 0) AddUnusedName(impl_->names, Cat(impl_->state_count));
    return static_cast<StateId>(impl_->state_count++);
  });
}

StateId ModelBuilder::AddState(std::string_view name) {
  return impl_->AllOrNothing([&] {
    while (impl_->names.size() < impl_->state_count) {
      impl_->names.Intern(std::to_string(impl_->names.size()));
    }
    impl_->RequireUnused(name);
    impl_->names.Intern(name);
    return static_cast<StateId>(impl_->state_count++);
  });
}

void ModelBuilder::AddChoice(StateId state, const Choice& choice) {
  impl_->AllOrNothing([&] {
    internal::RequireState(state, impl_->state_count);
    for (const Transition& transition : choice.distribution) {
      internal::RequireState(transition.target, impl_->state_count);
    }
    impl_->draft.AddChoice(state, choice);
  });
}

void ModelBuilder::AddLabel(StateId state, std::string_view label) {
  impl_->AllOrNothing([&] {
    internal::RequireState(state, impl_->state_count);
    impl_->draft.AddLabel(state, impl_->draft.Label(label));
  });
}

void ModelBuilder::SetReward(StateId state, std::string_view structure, const Rational& value) {
  impl_->AllOrNothing([&] {
    internal::RequireState(state, impl_->state_count);
    impl_->draft.SetStateReward(state, structure, value);
  });
}

void ModelBuilder::AddInitial(StateId state) {
  impl_->AllOrNothing([&] { AddInitialDistribution({{state, 1}}); });
}

void ModelBuilder::AddInitialDistribution(const Distribution& distribution) {
  impl_->AllOrNothing(
      [&] { impl_->draft.AddInitial(internal::Normalized(distribution, impl_->state_count)); });
}

void ModelBuilder::AddToAlphabet(std::string_view name) {
  impl_->AllOrNothing([&] { impl_->draft.AddToAlphabet(name); });
}

Model ModelBuilder::Build() {
  return internal::Guarded([&] {
    ModelBuilder empty;
    impl_->draft.SetStateNames(impl_->names.items());
    Model model = std::move(impl_->draft).Finish(impl_->state_count);
    *this = std::move(empty);
    return model;
  });
}

}  // namespace epsim
