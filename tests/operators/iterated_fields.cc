#include "algebra/distributed.h"
#include "support/planets.h"

#include <globemodes/operators/mode_operators.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

// Both iterations stop at about 1e-12.
TEST(IteratedFieldsParallel, GiveTheStiffnessOfTheFactors)
{
  const RadialModel model = three_layer_earth();
  const Body body = make_body(model, mesh_of(model, 3));
  const ReferenceField gravity =
    radial_gravity(model, default_gravitational_constant, body.units());
  for (const int degree : {1, 2, 4})
  {
    OperatorSettings settings;
    settings.degree = degree;
    const ModeOperators factorised(body, gravity, settings);
    settings.most_factorised = 0;
    const ModeOperators iterated(body, gravity, settings);
    const Matrix u = random_block(factorised.unknowns().layout(), 3, 1);
    EXPECT_LT(relative_error(iterated.pressure(u), factorised.pressure(u)), 1e-10) << degree;
    EXPECT_LT(relative_error(iterated.stiffness(u), factorised.stiffness(u)), 1e-10) << degree;
  }
}
