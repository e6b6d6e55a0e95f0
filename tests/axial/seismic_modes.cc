// Modes above the undertones, against the 1-D solver and Rayleigh-Ritz on polynomials.

#include "cases.h"
#include "support/tables.h"

#include <globemodes/base/error.h>
#include <globemodes/model/rheology.h>
#include <globemodes/radial/singlets.h>

namespace globemodes::testing
{
  namespace
  {
    constexpr double jupiter_day = 9.92503649;

    std::vector<RadialMode> radial_modes_of(const std::string &name, const Keys &keys)
    {
      const Parameters parameters = parameters_of(name, keys);
      const std::optional<RadialModel> model = read_model(parameters.model);
      if (!model)
        return {};
      RadialSettings settings = radial_settings(parameters);
      settings.lowest_frequency = parameters.spectrum.lowest_frequency_mhz.value_or(0);
      settings.highest_frequency = parameters.spectrum.highest_frequency_mhz.value_or(0);
      settings.rheology = std::make_shared<Rheology>(read_rheology(parameters.model, *model));
      return radial_modes(*model, settings);
    }

    /// The 1-D solver errs by 1e-7.
    void expect_radial_modes(const std::string &model, const Keys &keys)
    {
      const AxialModes found =
        solve(model, keys + Keys{"Spectrum/Orders=0, 1, -2", "Spectrum/Accuracy=1e-4"});
      std::size_t count = 0;
      for (const RadialMode &exact : radial_modes_of(model, keys))
        for (const int m : {0, 1, -2})
          if (std::abs(m) <= exact.l)
          {
            const Mode mode = nearest(found, m, exact.frequency);
            EXPECT_EQ(mode.label.label, exact.label());
            EXPECT_NEAR(mode.frequency_mhz, exact.frequency,
                        2 * mode.error_mhz.value_or(0) + 3e-7 * exact.frequency)
              << exact.label();
            EXPECT_LT(mode.error_mhz, 1.1e-4 * exact.frequency);
            EXPECT_NEAR(mode.inverse_q, exact.inverse_q, 1e-3 * exact.inverse_q + 1e-12)
              << exact.label();
            ++count;
          }
      EXPECT_GT(count, 5U);
      EXPECT_EQ(found.set.modes.size(), count);
    }

    TEST(AxialAtRest, TheEarthWithItsOceanAndQHasItsRadialModes)
    {
      expect_radial_modes("prem", band(0.25, 0.7));
    }

    TEST(AxialAtRest, SoItHasWithAQOfFirstOrder)
    {
      expect_radial_modes("prem", band(0.25, 0.5) + Keys{"Model/Attenuation=first order"});
    }

    TEST(AxialAtRest, FluidsOnEachOtherAndCreepUnderEachGravity)
    {
      const ScratchDirectory folder;
      const std::string model =
        shells(folder, {{2000, 12, 10, 0}, {3480, 10, 9, 0}, {6371, 4.5, 11, 6}});
      for (const std::string gravity : {"full", "cowling", "none"})
        expect_radial_modes(model, band(0.35, 0.7) + Keys{"Gravity/Approximation=" + gravity});
      expect_radial_modes(model, band(0.35, 0.7) +
                                   Keys{"Model/Rheology=3480 to 6371: maxwell viscosity=1e15"});
    }

    // Relief of degree 1 on every interface only moves the planet, to first order in 5e-4.
    TEST(AxialAtRest, APlanetThatIsMovedNorthKeepsItsModes)
    {
      const ScratchDirectory folder;
      const std::string model = shells(folder, {{3480, 11, 9, 0}, {6371, 4.5, 11, 6}});
      const AxialModes found = solve(
        model, band(0.3, 0.5) + Keys{"Spectrum/Orders=1", "Spectrum/Accuracy=1e-5",
                                     "Model/Topography=3480: 3*cos(theta); 6371: 3*cos(theta)"});
      ASSERT_FALSE(found.sections.empty());
      EXPECT_FALSE(found.sections[0].is_mirrored);
      for (const RadialMode &exact : radial_modes_of(model, band(0.3, 0.5)))
        EXPECT_NEAR(nearest(found, 1, exact.frequency).frequency_mhz / exact.frequency, 1, 1e-5);
    }

    // The shapes are stored in single precision, and err as the root of the frequency's error.
    TEST(AxialAtRest, TheStoredShapesAreTheRadialSinglets)
    {
      const Keys keys = band(0.25, 0.42) + Keys{"Spectrum/Accuracy=1e-6"};
      const AxialModes found = solve("prem-isotropic", keys + Keys{"Spectrum/Orders=1"});
      const std::vector<RadialMode> exact = radial_modes_of("prem-isotropic", keys);
      const std::unique_ptr<ModeFields> fields = axial_mode_fields(found.sections, 1);
      ASSERT_EQ(found.set.modes.size(), exact.size());
      for (int k = 0; k < static_cast<int>(exact.size()); ++k)
      {
        Complex phase;
        for (const Place &place :
             {Place{{0.6, 0.3, 0.5}, 5e5}, Place{{-0.2, 0.7, -0.6}, 1.5e6}, Place{{0, 0, 1}, 1e5}})
        {
          const ModeFields::Probe probe = fields->probe(place).value_or(ModeFields::Probe());
          ASSERT_TRUE(probe.singlets);
          const ModeFields::Singlet ours = probe.singlets(k)[0];
          const SingletRay ray(exact[k].l, place.direction);
          const RadialValues values =
            exact[k].eigenfunction(exact[k].model->layer_at(probe.radius), probe.radius);
          std::vector<Complex> a, b;
          for (int i = 0; i < 15; ++i)
          {
            const auto entry = [&](const PointField &f)
            {
              return i < 3    ? f.u[i]
                     : i < 12 ? 2e6 * f.gradient[i / 3 - 1][i % 3]
                              : 1e6 * f.potential_gradient[i % 3];
            };
            a.emplace_back(entry(ours[0]), entry(ours[1]));
            b.push_back(M_SQRT1_2 *
                        Complex(entry(ray.field(values, probe.radius, exact[k].l, 1)),
                                entry(ray.field(values, probe.radius, exact[k].l, -1))));
          }
          phase = phase == 0. ? a[1] / b[1] : phase;
          EXPECT_NEAR(std::abs(phase), 1, 1e-3);
          for (int i = 0; i < 15; ++i)
            EXPECT_LT(std::abs(a[i] - phase * b[i]), 3e-3 / std::sqrt(exact[k].model->mass()))
              << exact[k].label() << " " << i;
        }
      }
    }

    void expect_polytrope(const AxialModes &found, const double frame_shift_mhz)
    {
      for (const TableRow &row : table_rows("polytrope_modes.txt"))
      {
        const int m = std::stoi(row[1]);
        const Mode mode = nearest(found, m, row.number(0) + m * frame_shift_mhz);
        EXPECT_NEAR(mode.frequency_mhz - m * frame_shift_mhz, row.number(0),
                    2 * mode.error_mhz.value_or(0));
        EXPECT_LT(mode.error_mhz, 1.1e-4 * mode.frequency_mhz);
      }
    }

    TEST(AxialGiantsParallel, APolytropeHasTheModesOfTheTable)
    {
      const AxialModes found =
        solve(source_file("tests/data/polytrope.txt"),
              spin(jupiter_day) + band(0.0656, 0.17847) + Keys{"Spectrum/Accuracy=1e-4"});
      EXPECT_EQ(found.set.modes.size(), 12U);
      EXPECT_TRUE(found.set.complete);
      expect_polytrope(found, 0);
    }

    TEST(AxialGiants, AUniformWindOnlyChangesTheFrame)
    {
      expect_polytrope(
        solve(source_file("tests/data/polytrope.txt"),
              spin(1.1 * jupiter_day) + band(0.08, 0.19) +
                Keys{"Rotation/Differential rotation=0.1", "Spectrum/Accuracy=1e-4"}),
        (1 / 1.1 - 1) / (3.6 * jupiter_day));
    }

    TEST(AxialChoice, TheBasisIsTakenWhereThe3DSolverCannotGo)
    {
      world();
      const auto is_axial = [](const std::string &model, const Keys &keys)
      { return axial_task(read_parameters(model, keys), true).has_value(); };
      EXPECT_FALSE(is_axial("prem", spin(24)));
      EXPECT_FALSE(is_axial("prem", spin(24) + band(0, 1)));
      EXPECT_TRUE(is_axial("prem", spin(24) + band(0, 0.012)));
      EXPECT_TRUE(is_axial("prem", spin(24) + band(0.001, 1)));
      EXPECT_TRUE(is_axial("prem", {"Spectrum/Orders=2"}));
      EXPECT_FALSE(
        is_axial("prem", spin(24) + band(0, 0.012) + Keys{"Discretization/Symmetry=none"}));
      EXPECT_FALSE(
        is_axial("prem", spin(24) + band(0, 0.012) + Keys{"Model/Perturbation/Vs=1e-6*x"}));
      EXPECT_TRUE(
        is_axial("prem", spin(24) + band(0, 0.012) + Keys{"Model/Perturbation/Vs=1e-6*z"}));
      EXPECT_FALSE(is_axial(source_file("tests/data/polytrope.txt"), spin(jupiter_day)));
      EXPECT_TRUE(is_axial(source_file("prm/models/stable_saturn.txt"), spin(10.5606)));
    }

    TEST(AxialChoice, WhatItCannotDoIsRefusedByName)
    {
      for (const auto &[keys, words] : std::vector<std::pair<Keys, std::string>>{
             {{"Model/Perturbation/Vs=1e-6*x"}, "not symmetric about its axis"},
             {{"Model/Topography=3480: 2*Y(2,2)"}, "Model/Topography"},
             {{"Spectrum/Orders=40"}, "has no mode of order 40"},
             {{"Spectrum/Orders=1.5"}, "Spectrum/Orders"},
             {{"Spectrum/Orders=1", "Discretization/Symmetry=none"}, "all orders together"},
             {{"Solver/Method=polynomial filter"}, "Solver/Method"}})
        try
        {
          axial_task(parameters_of("prem", band(0.25, 1) + keys), true);
          ADD_FAILURE() << keys[0];
        }
        catch (const InputError &error)
        {
          EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
        }
    }
  } // namespace
} // namespace globemodes::testing
