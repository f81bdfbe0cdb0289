# `mkdocs serve` shows the manual. docs/site_hooks.py adds the navigation and the generated pages.
site_name: standre
strict: true
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/site_hooks.py]
watch: [README.md, standre, standre_app]

theme:
  name: material
  font: false # The theme's fonts would come from the network.
  features: [content.code.copy, search.highlight]

validation:
  links: { anchors: warn, absolute_links: warn, unrecognized_links: warn }

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_root_full_path: false
            show_signature_annotations: true
            show_source: false
