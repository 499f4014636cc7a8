#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace ballast {

// Those that wait to start, each at a *place* that is its rank, as sets of bits.
//
// Only those that are awake are worth a look. One that lacks units of a stock is parked there, and
// with it all in its word of 64 places that lack them too. When units come back, the words are
// woken one by one, and only for as long as some are left. So an event costs little however many
// wait.
class WaitingList {
 public:
  static constexpr int kNobody = -1;

  // Forgets all needs.
  void Begin(int place_count, int stock_count) {
    awake_.assign(place_count / kPlacesInWord + 1, 0);
    summary_.assign(awake_.size() / kPlacesInWord + 1, 0);
    groups_.clear();
    digits_.clear();
    stocks_.resize(stock_count);
    for (Stock& stock : stocks_) stock.last_group = kNobody;
  }

  // Notes a need, in order of place. None on this stock is above `most`. Returns its group.
  int AddNeed(int place, int stock, int units, int most) {
    int& group = stocks_[stock].last_group;
    if (group == kNobody || groups_[group].word != place / kPlacesInWord) {
      group = static_cast<int>(groups_.size());
      groups_.push_back({0, place / kPlacesInWord, stock, static_cast<int>(digits_.size()),
                         static_cast<int>(std::bit_width<unsigned>(most))});
      digits_.resize(digits_.size() + groups_.back().digit_count);
    }
    for (unsigned ones = units; ones != 0; ones &= ones - 1) {
      digits_[groups_[group].first_digit + std::countr_zero(ones)] |= BitOf(place);
    }
    return group;
  }

  // Empties it, and keeps the needs.
  void Clear() {
    std::ranges::fill(awake_, 0);
    std::ranges::fill(summary_, 0);
    awake_words_ = 0;
    for (Group& group : groups_) group.parked = 0;
    for (Stock& stock : stocks_) {
      stock.parked.clear();
      stock.next = kNobody;
    }
    reopened_.clear();
  }

  bool is_quiet() const { return awake_words_ == 0 && reopened_.empty(); }

  bool has_parked(int stock) const { return !stocks_[stock].parked.empty(); }

  // The most urgent that is worth a look, or kNobody. `units_of` tells how many a stock has to
  // give, or something negative if no need at all can be met.
  template <typename Units>
  int Next(const Units& units_of) {
    if (!reopened_.empty()) WakeNextParked(units_of);
    if (awake_words_ == 0) return kNobody;
    const int word = FirstAwakeWord();
    return word * kPlacesInWord + std::countr_zero(awake_[word]);
  }

  void Wake(unsigned place) { Add(place / kPlacesInWord, BitOf(place)); }
  void Drop(unsigned place) { Remove(place / kPlacesInWord, BitOf(place)); }

  // Parks `place`, and those in the group of its need that are awake and need more than `units`.
  void Park(int place, int index, int64_t units) {
    Group& group = groups_[index];
    const uint64_t bits = (Needier(group, units) | BitOf(place)) & awake_[group.word];
    Remove(group.word, bits);
    if (std::exchange(group.parked, group.parked | bits) != 0) return;
    Stock& stock = stocks_[group.stock];
    const auto at = std::ranges::lower_bound(stock.parked, index);
    if (at - stock.parked.begin() <= stock.next) ++stock.next;
    stock.parked.insert(at, index);
  }

  // Call it when a stock has more to give.
  void Reopen(int stock) {
    if (!has_parked(stock)) return;
    if (std::exchange(stocks_[stock].next, 0) == kNobody) reopened_.push_back(stock);
  }

 private:
  static constexpr int kPlacesInWord = 64;

  // The needs of one word's places on one stock. Their units are in binary, with a word for each
  // digit, so that one pass tells which of them need too many.
  struct Group {
    uint64_t parked;
    int word;
    int stock;
    int first_digit;
    int digit_count;
  };

  struct Stock {
    std::vector<int> parked;  // The groups that have any, in order.
    int next = kNobody;       // The first of those not looked at since it was reopened.
    int last_group = kNobody;
  };

  static uint64_t BitOf(unsigned place) { return uint64_t{1} << place % kPlacesInWord; }

  uint64_t Needier(const Group& group, int64_t units) const {
    if (units >> group.digit_count > 0) return 0;
    uint64_t needier = 0;
    for (int k = 0; k < group.digit_count; ++k) {
      const uint64_t digit = digits_[group.first_digit + k];
      needier = (needier & digit) | ((needier | digit) & ((units >> k & 1) - 1));
    }
    return needier;
  }

  int FirstAwakeWord() const {
    int part = 0;
    while (summary_[part] == 0) ++part;
    return part * kPlacesInWord + std::countr_zero(summary_[part]);
  }

  // Wakes each reopened stock's first word in which some fit, unless a more urgent one is awake.
  template <typename Units>
  void WakeNextParked(const Units& units_of) {
    int first = awake_words_ > 0 ? FirstAwakeWord() : std::numeric_limits<int>::max();
    std::erase_if(reopened_, [&](int index) {
      Stock& stock = stocks_[index];
      const int64_t units = units_of(index);
      for (; units >= 0 && stock.next < std::ssize(stock.parked); ++stock.next) {
        Group& group = groups_[stock.parked[stock.next]];
        if (group.word > first) return false;
        const uint64_t bits = group.parked & ~Needier(group, units);
        if (bits == 0) continue;
        Add(first = group.word, bits);
        group.parked &= ~bits;
        if (group.parked == 0) stock.parked.erase(stock.parked.begin() + stock.next--);
      }
      stock.next = kNobody;
      return true;
    });
  }

  void Add(unsigned word, uint64_t bits) {
    awake_words_ += awake_[word] == 0 ? 1 : 0;
    awake_[word] |= bits;
    summary_[word / kPlacesInWord] |= BitOf(word);
  }

  void Remove(unsigned word, uint64_t bits) {
    awake_[word] &= ~bits;
    const uint64_t is_empty = awake_[word] == 0 ? 1 : 0;
    awake_words_ -= static_cast<int>(is_empty);
    summary_[word / kPlacesInWord] &= ~(is_empty << word % kPlacesInWord);
  }

  std::vector<Group> groups_;
  std::vector<uint64_t> digits_;
  std::vector<Stock> stocks_;
  std::vector<int> reopened_;
  std::vector<uint64_t> awake_;
  std::vector<uint64_t> summary_;  // A bit for each word of those that is not 0.
  int awake_words_ = 0;
};

}  // namespace ballast
