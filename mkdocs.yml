# The manual as a web site. scripts/manual gathers its pages and builds it.
site_name: globemodes
docs_dir: build-manual/pages
site_dir: build-manual/site
use_directory_urls: false
strict: true

theme:
  name: material
  font: false
  features: [navigation.sections]

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}

extra_css: [katex/katex.min.css]
extra_javascript: [katex/katex.min.js, doc/typeset.js]

nav:
  - Home: README.md
  - Tutorials:
      - doc/first-hour.md
      - Programs of your own: examples/README.md
      - examples/step-1/README.md
      - examples/step-2/README.md
      - examples/step-3/README.md
      - examples/step-4/README.md
      - examples/step-5/README.md
      - examples/step-6/README.md
      - examples/step-7/README.md
  - How to:
      - doc/installing.md
      - doc/migrating.md
      - doc/planets-3d.md
      - doc/anisotropy.md
      - doc/prestress.md
      - doc/oceans.md
      - doc/rotation.md
      - doc/giant-planets.md
      - doc/slow-modes.md
      - doc/wobbles.md
      - doc/seismograms.md
      - doc/viscoelasticity.md
      - doc/tides.md
      - doc/locked-moons.md
      - doc/coupling.md
      - doc/splitting.md
      - doc/inversion.md
      - doc/python.md
      - doc/long-runs.md
      - doc/library.md
      - CHANGELOG.md
      - CONTRIBUTING.md
  - Reference:
      - doc/glossary.md
      - doc/parameters.md
      - doc/models.md
      - doc/meshes.md
      - doc/output.md
      - doc/report.md
      - doc/stored-modes.md
      - doc/limits.md
      - doc/accuracy.md
      - doc/performance.md
  - Theory:
      - doc/equations.md
      - doc/radial.md
      - doc/solver.md
      - doc/correction.md
      - doc/error-estimate.md
      - doc/fmm.md
      - doc/architecture.md
      - doc/bibliography.md
