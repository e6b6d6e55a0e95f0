#include <globemodes/base/assignment.h>

#include <algorithm>
#include <cmath>
#include <deque>

namespace globemodes
{
  // Each new item starts the most gainful chain of moves that ends in a bin with room, found as by
  // Bellman and Ford. One more bin, of weight zero and unlimited room, takes the items left out.
  std::vector<int> best_assignment(const Matrix &weights, const std::vector<int> &capacities)
  {
    constexpr double rounding = 1e-12;
    const int outside = weights.rows();
    const auto weight = [&](const int bin, const int item)
    { return bin == outside ? 0 : weights(bin, item); };

    std::vector<int> bins(weights.columns(), -1);
    std::vector<std::vector<int>> members(outside + 1);
    const auto has_room = [&](const int bin)
    { return bin == outside || static_cast<int>(members[bin].size()) < capacities[bin]; };

    for (int item = 0; item < weights.columns(); ++item)
    {
      std::vector<double> gains(outside + 1, -HUGE_VAL);
      std::vector<int> entrants(outside + 1, -1);
      std::deque<int> full;
      const auto offer = [&](const int mover, const double gain)
      {
        for (int bin = 0; bin <= outside; ++bin)
          if ((bin == outside || weight(bin, mover) > 0) &&
              gain + weight(bin, mover) > gains[bin] + rounding)
          {
            gains[bin] = gain + weight(bin, mover);
            entrants[bin] = mover;
            if (!has_room(bin))
              full.push_back(bin);
          }
      };
      for (offer(item, 0); !full.empty(); full.pop_front())
        for (const int member : members[full.front()])
          offer(member, gains[full.front()] - weight(full.front(), member));

      int target = outside;
      for (int bin = 0; bin < outside; ++bin)
        if (has_room(bin) && gains[bin] > gains[target])
          target = bin;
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
