#include <globemodes/base/assignment.h>

#include <algorithm>
#include <cmath>
#include <queue>

namespace globemodes
{
  // Each new item starts the most gainful chain of moves that ends in a bin with room. Full bins
  // have prices at which no member would rather be elsewhere, so no later move gains anything, and
  // Dijkstra's search finds that chain. One more bin, of weight zero and unlimited room, takes the
  // items left out.
  std::vector<int> best_assignment(const Matrix &weights, const std::vector<int> &capacities)
  {
    const int outside = weights.rows();
    const auto weight = [&](const int bin, const int item)
    { return bin == outside ? 0 : weights(bin, item); };

    std::vector<int> bins(weights.columns(), -1);
    std::vector<std::vector<int>> members(outside + 1), choices(weights.columns());
    std::vector<double> prices(outside + 1);
    for (int item = 0; item < weights.columns(); ++item)
    {
      for (int bin = 0; bin <= outside; ++bin)
        if (bin == outside || weights(bin, item) > 0)
          choices[item].push_back(bin);

      std::vector<double> losses(outside + 1, HUGE_VAL);
      std::vector<int> entrants(outside + 1, -1), passed;
      std::vector<bool> is_passed(outside + 1);
      using Offer = std::pair<double, int>;
      std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
      const auto offer = [&](const int mover, const double loss)
      {
        for (const int bin : choices[mover])
          if (const double sum = loss - weight(bin, mover) + prices[bin];
              !is_passed[bin] && sum < losses[bin])
          {
            losses[bin] = sum;
            entrants[bin] = mover;
            offers.emplace(sum, bin);
          }
      };
      offer(item, 0);
      int target = offers.top().second;
      for (; target != outside && static_cast<int>(members[target].size()) >= capacities[target];
           target = offers.top().second)
      {
        offers.pop();
        if (is_passed[target])
          continue;
        is_passed[target] = true;
        passed.push_back(target);
        for (const int member : members[target])
          offer(member, losses[target] + weight(target, member) - prices[target]);
      }
      for (const int bin : passed)
        prices[bin] += losses[target] - losses[bin];

      while (target >= 0)
      {
        const int mover = entrants[target], source = bins[mover];
        members[target].push_back(mover);
        bins[mover] = target;
        if (source >= 0)
          members[source].erase(std::find(members[source].begin(), members[source].end(), mover));
        target = source;
      }
    }
    std::replace(bins.begin(), bins.end(), outside, -1);
    return bins;
  }
} // namespace globemodes
