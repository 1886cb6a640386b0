site_name: errw
site_description: Discovery and innovation as edge-reinforced random walks
# The pages open from disk, with no server and no network.
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 3
exclude_docs: "*.py"
hooks:
  - docs/hooks.py
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start: index.md
  - Tutorials:
      - tutorial-corpus.md
      - tutorial-graph.md
      - tutorial-sequence.md
      - tutorial-paths.md
      - tutorial-groups.md
  - Methods:
      - terms.md
      - topics.md
      - people.md
      - combinations.md
      - novelty.md
      - claims.md
      - methods.md
      - models.md
      - open-walk.md
      - statistics.md
      - inference.md
      - concepts.md
      - sweeps.md
      - reproduction.md
  - Files:
      - formats.md
      - graph-formats.md
      - saved-results.md
  - Reference:
      - report.md
      - command-line.md
      - reference/errw.md
      - reference/errw.models.md
      - reference/errw.plot.md
      - crate.md
      - performance.md
  - For contributors:
      - architecture.md
      - internals.md

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            heading_level: 2
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            line_length: 90
            merge_init_into_class: true
            members_order: source
            inherited_members: true
            docstring_section_style: list
            filters: ["!^_"]
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
              warn_missing_types: false
