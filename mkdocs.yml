site_name: overbreak
site_description: Elastic stress and displacement round shallow tunnels as they are really dug
use_directory_urls: false  # so that the pages open from a disk
exclude_docs: |
  *.py
  __pycache__/

nav:
  - Start: index.md
  - Worked example: worked-example.md
  - Lining example: lining-example.md
  - Notation and signs: notation.md
  - Guides:
      - serve.md
      - case-files.md
      - survey-files.md
      - drawings.md
      - linings.md
      - settlement.md
      - plasticity.md
      - results.md
      - readings.md
      - studies.md
      - back-analysis.md
  - Methods:
      - choosing.md
      - integral.md
      - linings-method.md
      - elements.md
      - series.md
      - fortran.md
  - Measurements:
      - verification.md
      - speed.md
  - API reference:
      - api.md
      - api/profiles.md
      - api/problems.md
      - api/solving.md
      - api/fields.md
      - api/engineering.md
      - api/settlement.md
      - api/readings.md
      - api/back-analysis.md
      - api/studies.md
      - api/figures.md
  - building.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the reader's own fonts: a page needs no network
  palette:
    primary: blue grey
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.sections
    - search.highlight
extra_css:
  - theme/site.css

hooks:
  - docs/theme/formulas.py

markdown_extensions:
  - admonition
  - pymdownx.arithmatex:
      generic: true
      block_syntax: [dollar]
      inline_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          # The source is parsed, not imported, so the site builds with no compiled core. The lazily loaded
          # names are found through the imports that __init__.py keeps for type checkers.
          paths: [python]
          options:
            allow_inspection: false
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            group_by_category: false
            line_length: 88
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true
