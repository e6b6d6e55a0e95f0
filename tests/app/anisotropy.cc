// Anisotropy, in the 3-D solver and in `couple`.

#include "runs.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const Words by_coupling = {"couple", "ball"}, on_mesh = {"ball"};
  const Words gravest = band(0.2, 0.46) + Words{"Spectrum/Accuracy=1e-4"};

  std::vector<double> frequencies(const ProgramFolder &folder,
                                  const Words &command,
                                  const Words &keys)
  {
    folder.expect_done(command, keys + Words{"Output/Mode shapes=0"});
    return folder.column("output/modes.csv", "frequency_mHz");
  }

  Words anisotropy(const std::string &text)
  {
    return {"Model/Anisotropy=" + text};
  }

  /// The modulus rho vs^2 of the built-in ball, in GPa.
  constexpr double rigidity = 5.51 * 5.7735 * 5.7735;
} // namespace

// The table is by Rayleigh-Ritz on polynomials, and good to 1e-8.
TEST(Anisotropy, ABallHasTheFrequenciesOfRayleighRitz)
{
  const ProgramFolder folder;
  const std::vector<double> exact = read_columns(source_file("tests/data/anisotropic_ball.txt"))[0];
  const Words keys =
    band(0.2, 0.63) + anisotropy("all: cylindrical alpha=0.12 beta=0.03*r^2/6371^2 "
                                 "gamma=0.04*x/6371 latitude=60 longitude=25");
  for (const auto &[command, accuracy] : {std::pair(by_coupling, 1e-4), {on_mesh, 2e-5}})
  {
    const std::vector<double> found =
                                frequencies(folder, command,
                                            keys + Words{format("Spectrum/Accuracy=%g", accuracy)}),
                              bars = folder.column("output/modes.csv", "error_mHz");
    EXPECT_LT(worst_difference(found, exact), accuracy) << command[0];
    int n_missed = 0;
    for (std::size_t i = 0; i < found.size(); ++i)
      n_missed += std::abs(found[i] - exact.at(i)) > 2 * bars[i] ? 1 : 0;
    EXPECT_LE(n_missed, 0.05 * found.size()) << command[0];
  }
}

// The table is of first order, by quadrature of the strain of other finite elements. A tenth of its
// anisotropy leaves a second order below 0.1%.
TEST(Anisotropy, TheInnerCoreSplitsAsQuadratureSays)
{
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string> labels;
  for (const std::string &line :
       split_lines(read_text_file(source_file("tests/data/inner_core_splitting.txt"))))
    if (!line.empty() && line[0] != '#')
      labels.push_back(rows.emplace_back(split_fields(line))[0]);
  const ProgramFolder folder;
  folder.expect_done(
    {"couple", "prem-isotropic"},
    anisotropy("0 to 1221.5: cylindrical alpha=0.00349 beta=0.000988 gamma=0.000881") +
      Words{"Coupling/Self-coupling=true", "Coupling/Multiplets=" + join(labels, ", ")});
  std::map<std::string, double> found;
  for (const auto &row : folder.table("output/splitting.csv"))
    found[row.at("label") + " " + row.at("s") + " " + row.at("t")] =
      10 * std::stod(row.at("real_uHz"));
  ASSERT_EQ(rows.size(), 13U);
  for (const std::vector<std::string> &row : rows)
    for (const int s : {2, 4})
    {
      const double exact = std::stod(row[1 + s / 2]);
      EXPECT_NEAR(found[format("%s %d 0", row[0].c_str(), s)], exact, 5e-3 * std::abs(exact) + 1e-4)
        << row[0];
    }
}

// The 1-D solver has equations of its own. Both others are held to their accuracy.
TEST(Anisotropy, ARadialOneIsThatOfTheChangedModel)
{
  const ProgramFolder folder;
  const auto model = [&](const std::string &name, const std::string &shell)
  {
    const std::string inner = " 5 10 10 5.5 5.5 1\n";
    return folder
      .write(name, "radius[km] rho[g/cm3] vpv[km/s] vph[km/s] vsv[km/s] vsh[km/s] eta\n0" + inner +
                     "4371" + inner + "4371" + shell + "6371" + shell)
      .string();
  };
  const std::string given = model("given.txt", " 4 9 9.2 5 5.1 0.95\n"),
                    changed = model("changed.txt", " 4 9.18 8.924 4.8 5.355 1.0165\n");
  folder.expect_done({"radial", changed}, gravest);
  std::vector<double> exact;
  for (const auto &row : folder.table("output/modes.csv"))
    exact.insert(exact.end(), 2 * std::stoi(row.at("l")) + 1, std::stod(row.at("frequency_mHz")));
  const Words keys =
    gravest +
    Words{"Model/Perturbation/Vpv=0.02",           "Model/Perturbation/Vph=-3 unit=percent",
          "Model/Perturbation/Vsv=4.8 unit=total", "Model/Perturbation/Vsh=0.05",
          "Model/Perturbation/Eta=0.07",           "Model/Perturbation/Greatest depth=2000"};
  for (const Words &command : {Words{"couple", given}, {given}})
    EXPECT_LT(worst_difference(frequencies(folder, command, keys), exact), 1e-4) << command[0];
}

// The basis of `couple` turns with the planet, so only rounding and the choice of its static
// functions differ. A mesh does not.
TEST(Anisotropy, TurningAPlanetWithItsTensorChangesNoFrequency)
{
  const ProgramFolder folder;
  const Words upright = anisotropy("all: cylindrical alpha=0.1*z/6371 beta=0.02 gamma=0.03; all: "
                                   "tensor c11=9 c14=5 c25=-4 c66=3*x/6371"),
              turned = anisotropy("all: cylindrical alpha=0.1*x/6371 beta=0.02 gamma=0.03 "
                                  "latitude=0; all: tensor c22=9 c25=5 c36=-4 c44=3*y/6371");
  for (const auto &[command, tolerance] : {std::pair(by_coupling, 1e-7), {on_mesh, 1e-4}})
    EXPECT_LT(worst_difference(frequencies(folder, command, gravest + upright),
                               frequencies(folder, command, gravest + turned)),
              tolerance)
      << command[0];
}

// Along the azimuth psi, rho vsv^2 is c66 cos^2(psi) + c55 sin^2(psi) - c56 sin(2 psi) in the order
// of r, theta and phi. The two solvers share no expansion of it.
TEST(Anisotropy, AnAzimuthalOneIsItsTensorInBothSolvers)
{
  const ProgramFolder folder;
  const std::string gc = "0.1*(s/6371)^2*(1+x/6371)", gs = "0.08*(s/6371)^2*(y+z)/6371";
  const Words keys = gravest + anisotropy("all: azimuthal Gc=" + gc + " Gs=" + gs);
  const std::vector<double> coupled = frequencies(folder, by_coupling, keys);
  EXPECT_GT(worst_difference(coupled, frequencies(folder, by_coupling, gravest)), 2e-3);
  EXPECT_LT(worst_difference(coupled, frequencies(folder, on_mesh, keys)), 1e-4);
  const Words tensor =
    anisotropy(format("all: tensor frame=spherical c66=%.9g*%s c55=%.9g*%s c56=%.9g*%s", rigidity,
                      gc.c_str(), -rigidity, gc.c_str(), -rigidity, gs.c_str()));
  EXPECT_LT(worst_difference(coupled, frequencies(folder, by_coupling, gravest + tensor)), 1e-6);
}

// A grid that is linear in depth and the same all round is exactly its formula.
TEST(Anisotropy, AGridGivesEachSpeedItsOwnColumn)
{
  const ProgramFolder folder;
  std::string text = "lat lon depth dvsv(%) dvsh(%)\n";
  for (const int depth : {0, 1000})
    for (int latitude = -90; latitude <= 90; latitude += 30)
      for (int longitude = 0; longitude < 360; longitude += 30)
        text += format("%d %d %d %g %g\n", latitude, longitude, depth, -depth / 500., 3.);
  folder.write("grid.txt", text);
  const Words keys = gravest + Words{"Model/Perturbation/Density from Vs=0.3",
                                     "Model/Perturbation/Greatest depth=1000"};
  EXPECT_LT(worst_difference(frequencies(folder, by_coupling,
                                         keys + Words{"Model/Perturbation/Vsv=grid.txt",
                                                      "Model/Perturbation/Vsh=grid.txt"}),
                             frequencies(folder, by_coupling,
                                         keys + Words{"Model/Perturbation/Vsv=-depth/50000",
                                                      "Model/Perturbation/Vsh=0.03"})),
            1e-6);
}

// The third derivative leaves central differences within 1e-3 of the largest.
TEST(Anisotropy, DerivativesAreThoseOfCentralDifferences)
{
  const ProgramFolder folder;
  const std::string model = "ball";
  const Words keys = band(0.2, 0.4) + Words{"Mesh/Generator=layered",
                                            "Mesh/Cell size=4000",
                                            "Discretization/Polynomial degree=3",
                                            "Discretization/Error estimate=false",
                                            "Gravity/Approximation=none",
                                            "Model/Perturbation/Vs=0.1*x*y/6371^2 + 0.04*z/6371"};
  const std::vector<std::array<std::string, 4>> directions = {
    {"Model/Anisotropy", "Derivative/Anisotropy",
     "all: cylindrical latitude=40 alpha=", "*(1+y/6371)"},
    {"Model/Perturbation/Vsh", "Derivative/Vsh", "", "*(1+x*z/6371^2)"},
    {"Model/Perturbation/Eta", "Derivative/Eta", "", "*(1+x*z/6371^2)"}};
  for (const auto &[of_model, of_derivative, head, tail] : directions)
  {
    const std::vector<double> above =
                                frequencies(folder, {model},
                                            keys + Words{of_model + "=" + head + "0.021" + tail}),
                              below =
                                frequencies(folder, {model},
                                            keys + Words{of_model + "=" + head + "0.019" + tail});
    const std::string output = of_derivative.substr(of_derivative.find('/') + 1);
    folder.expect_done(
      {"derivatives", model, "-o", output},
      keys + Words{of_model + "=" + head + "0.02" + tail, of_derivative + "=" + head + "1" + tail});
    const std::vector<double> found = folder.column(output + "/derivatives.csv", "derivative_mHz");
    ASSERT_EQ(found.size(), above.size());
    double miss = 0, largest = 0;
    for (std::size_t i = 0; i < found.size(); ++i)
    {
      miss = std::max(miss, std::abs(found[i] - (above[i] - below.at(i)) / 0.002));
      largest = std::max(largest, std::abs(found[i]));
    }
    EXPECT_LT(miss, 0.01 * largest) << of_derivative;
  }
}

// A region with a tensor of its own has it at every point, so the two runs have the same matrices.
TEST(Anisotropy, ARegionOfAMeshTakesIt)
{
  const ProgramFolder folder;
  const Words command = {source_file("prm/three_layer.prm")},
              keys = band(0.2, 0.4) + Words{"Discretization/Polynomial degree=2",
                                            "Discretization/Error estimate=false",
                                            "Gravity/Approximation=cowling"};
  const std::string lame = format("%.9g", 0.1 * 4.45 * (11.3 * 11.3 - 2 * 6.2 * 6.2)),
                    mu = format("%.9g", 0.1 * 4.45 * 6.2 * 6.2),
                    axial = format("%.9g", 0.1 * 4.45 * 11.3 * 11.3);
  const Words stiffer = {format("Model/Region materials=inner_core: rho=12.9 vp=11.1 vs=3.6; "
                                "outer_core: rho=11 vp=9.3 vs=0; mantle: rho=4.45 vp=%.9g vs=%.9g",
                                11.3 * std::sqrt(1.1), 6.2 * std::sqrt(1.1))},
              added = anisotropy("Mantle: tensor c11=" + axial + " c22=" + axial + " c33=" + axial +
                                 " c12=" + lame + " c31=" + lame + " c23=" + lame + " c44=" + mu +
                                 " c55=" + mu + " c66=" + mu);
  EXPECT_LT(worst_difference(frequencies(folder, command, keys + added),
                             frequencies(folder, command, keys + stiffer)),
            1e-7);
  folder.expect_refusal(command, keys + anisotropy("outer_core: cylindrical alpha=0.1"),
                        "only a solid is anisotropic");
  folder.expect_refusal(command, keys + anisotropy("crust: cylindrical alpha=0.1"),
                        "no such region; it has inner_core");
}

TEST(Anisotropy, RefusesWhatIsNoMaterial)
{
  const ProgramFolder folder;
  for (const Words &command : {by_coupling, on_mesh})
  {
    folder.expect_refusal(command, gravest + anisotropy("all: cylindrical beta=1.2"),
                          "not positive definite");
    folder.expect_refusal(command, gravest + Words{"Model/Perturbation/Vsh=-2"},
                          "vsh changes by -200%");
  }
  const Words earth = {"couple", "prem"};
  for (const auto &[text, words] : std::vector<std::pair<std::string, std::string>>{
         {"0 to 3480: cylindrical alpha=0.03",
          "fluid from 1221.5 to 3480 km, and only a solid is anisotropic"},
         {"inner core: cylindrical alpha=0.03", "the place is all or a shell"},
         {"all: hexagonal alpha=0.03", "write cylindrical, azimuthal or tensor"},
         {"all: azimuthal alpha=0.03", "has no value 'alpha'"},
         {"all: cylindrical latitude=30", "there is no value"},
         {"all: cylindrical alpha=0.1 latitude=120", "from -90 to 90"},
         {"all: tensor c12=1 c21=1", "given twice"},
         {"all: tensor c17=1", "has no value 'c17'"},
         {"all: tensor c11=1 unit=percent", "which is in GPa"},
         {"all: tensor c11=1 frame=polar", "cartesian or spherical"},
         {"cylindrical alpha=0.03", "Model/Anisotropy: "}})
    folder.expect_refusal(earth, anisotropy(text), words);
  folder.expect_refusal(earth,
                        {"Model/Perturbation/Vsv=0.01", "Model/Perturbation/Least depth=3000",
                         "Model/Perturbation/Greatest depth=4000"},
                        "only a solid is anisotropic");
}
