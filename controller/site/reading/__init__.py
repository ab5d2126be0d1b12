"""From a YAML file to frozen sections, with every mistake located. Nothing here knows what a site is.

problems = Problems()
root = parse(text, "plant.yaml", problems)
plant = SectionReader(problems).read(Plant, root)
problems.raise_if_any()
"""
