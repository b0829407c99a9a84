site_name: fiberfe
site_description: At what load a steel lattice structure fails, where, and how
strict: true

theme:
  name: readthedocs
  highlightjs: false  # so that no page asks another host for anything

extra_css: [site.css]

markdown_extensions:
  - toc: { permalink: true }

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Tutorials:
      - tutorials/first-model.md
      - tutorials/strengthening.md
      - tutorials/test-station.md
  - How to:
      - Build a model:
          - how-to/towers.md
          - how-to/importing.md
          - how-to/other-programs.md
          - how-to/built-up.md
          - how-to/cables.md
          - how-to/damage.md
      - Load it:
          - how-to/loads.md
          - how-to/wind.md
          - how-to/wires.md
      - Design it:
          - how-to/design-checks.md
          - how-to/design-basis.md
          - how-to/sizing.md
          - how-to/studies.md
      - Follow it in time:
          - how-to/frequencies.md
          - how-to/dynamics.md
          - how-to/storms.md
          - how-to/earthquakes.md
      - Test it:
          - how-to/gauges-and-cycles.md
          - how-to/test-programme.md
          - how-to/readings.md
          - how-to/prediction.md
  - Reference:
      - reference/model-file.md
      - reference/sections.md
      - reference/joints.md
      - reference/command-line.md
      - reference/outputs.md
      - reference/api.md
      - reference/design-rules.md
      - reference/design-formulas.md
  - Background:
      - background/theory.md
      - background/local-buckling.md
      - background/wall-buckling.md
      - Validation:
          - background/validation.md
          - background/validation-members.md
          - background/validation-frames.md
          - background/validation-braces.md
          - background/validation-solids.md
          - background/validation-dynamics.md
          - background/validation-prediction.md
          - background/validation-sizing.md
      - background/performance.md
  - For contributors:
      - architecture.md
