#include "core/flow/matrix_game.h"

#include <numeric>
#include <optional>

namespace epsim::internal {
namespace {

constexpr std::int64_t kShift = 2;  // Makes all payoffs positive.

// Maximises the sum of y under A y <= 1 and y >= 0. The last row is the objective, and the last
// column the right-hand side. Variables are numbered: those of y, and then the slacks.
class Tableau {
 public:
  Tableau(std::span<const Rational> payoffs, std::size_t columns)
      : rows_(payoffs.size() / columns), columns_(columns), basic_(rows_), free_(columns) {
    for (std::size_t i = 0; i < rows_; ++i) {
      for (const Rational& payoff : payoffs.subspan(i * columns, columns))
        cells_.push_back(payoff + kShift);
      cells_.emplace_back(1);
    }
    cells_.resize(cells_.size() + columns, -1);
    cells_.emplace_back(0);
    std::iota(free_.begin(), free_.end(), 0);
    std::iota(basic_.begin(), basic_.end(), columns);
  }

  // By Bland's rule, which cannot cycle. Returns false at the optimum.
  bool Pivot() {
    std::optional<std::size_t> column;
    for (std::size_t j = 0; j < columns_; ++j) {
      if (At(rows_, j) < 0 && (!column || free_[j] < free_[*column])) column = j;
    }
    if (column) Exchange(Leaving(*column), *column);
    return column.has_value();
  }

  GameSolution Solution() {
    const Rational scale = 1 / At(rows_, columns_);
    GameSolution solution = {scale - kShift, std::vector<Rational>(rows_),
                             std::vector<Rational>(columns_)};
    for (std::size_t i = 0; i < rows_; ++i) {
      if (basic_[i] < columns_) solution.columns[basic_[i]] = At(i, columns_) * scale;
    }
    for (std::size_t j = 0; j < columns_; ++j) {
      if (free_[j] >= columns_) solution.rows[free_[j] - columns_] = At(rows_, j) * scale;
    }
    return solution;
  }

 private:
  Rational& At(std::size_t i, std::size_t j) { return cells_[i * (columns_ + 1) + j]; }

  // There is one, as positive payoffs bound y.
  std::size_t Leaving(std::size_t column) {
    std::size_t row = rows_;
    Rational least;
    for (std::size_t i = 0; i < rows_; ++i) {
      if (At(i, column) <= 0) continue;
      const Rational ratio = At(i, columns_) / At(i, column);
      if (row == rows_ || ratio < least || (ratio == least && basic_[i] < basic_[row])) {
        row = i;
        least = ratio;
      }
    }
    return row;
  }

  void Exchange(std::size_t row, std::size_t column) {
    const Rational pivot = std::exchange(At(row, column), 1);
    for (std::size_t j = 0; j <= columns_; ++j) At(row, j) = At(row, j) / pivot;
    for (std::size_t i = 0; i <= rows_; ++i) {
      if (i == row || At(i, column) == 0) continue;
      const Rational factor = std::exchange(At(i, column), 0);
      for (std::size_t j = 0; j <= columns_; ++j) At(i, j) = At(i, j) - factor * At(row, j);
    }
    std::swap(basic_[row], free_[column]);
  }

  std::size_t rows_;
  std::size_t columns_;
  std::vector<Rational> cells_;
  std::vector<std::size_t> basic_;  // By row: its variable.
  std::vector<std::size_t> free_;   // By column.
};

}  // namespace

GameSolution SolveMatrixGame(std::span<const Rational> payoffs, std::size_t columns, Pulse& pulse) {
  Tableau tableau(payoffs, columns);
  while (tableau.Pivot()) pulse.Beat(16 * payoffs.size());
  return tableau.Solution();
}

}  // namespace epsim::internal
