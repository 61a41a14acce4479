site_name: Hullwave
site_dir: out/site
strict: true
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/site_hooks.py]
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
extra_css: [site.css]
plugins: [search]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - tables
  - toc: { permalink: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true, inline_syntax: [] }
nav:
  - Home: index.md
  - Tutorials:
      - your-hull.md
      - plugins.md
  - How-to guides:
      - choosing.md
      - hull-files.md
      - seas.md
      - water.md
      - damping.md
      - fins-tanks-and-wind.md
      - liquids.md
      - free-running.md
      - steady-flow.md
      - capytaine.md
      - stepping.md
      - seakeeping.md
      - hull-pressure.md
      - girder-loads.md
      - added-resistance.md
      - towing-tank.md
      - inside-a-run.md
      - comparing.md
      - fitting.md
      - studies.md
      - periodic.md
      - risk.md
      - subset.md
      - criteria.md
      - report.md
  - Theory:
      - theory.md
      - strip-theory.md
      - rankine.md
      - drift-theory.md
      - wave-groups.md
      - geometry.md
      - validation.md
      - bibliography.md
  - Reference:
      - conventions.md
      - case-reference.md
      - models.md
      - results.md
      - plugin-reference.md
      - api.md
      - upgrading.md
      - performance.md
      - architecture.md
