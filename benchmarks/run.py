"""Print the figures of docs/performance.md, and more: python benchmarks/run.py [SECTION ...]"""

import signal
import sys

import clouds
import files
import images
import labels
import locations
import many
import networks
import remnants
import shuffles
import sixpack
import trees

from gudhi_weighted.runtime.compiler import COMPILER

SECTIONS = [clouds.cech, clouds.other_cech, clouds.chalc, clouds.millions, clouds.rips, clouds.other_rips]
SECTIONS += [locations.locations, locations.located_million]
SECTIONS += [remnants.remnants, shuffles.shuffles, shuffles.other_shuffles, sixpack.tree_shuffles]
SECTIONS += [sixpack.sixpack_cech, sixpack.sixpack_rips, sixpack.sixpack_oineus, sixpack.sixpack_chalc]
SECTIONS += [images.images, images.large_images, images.first_image, many.many, many.many_more]
SECTIONS += [labels.labels, networks.networks, networks.ties]
SECTIONS += [many.classifier, files.tables]
SECTIONS += [trees.table, trees.groups, trees.cycles, trees.kernel, trees.weights, trees.shapes, trees.levels]
SECTIONS += [trees.memory, trees.waiting]

if __name__ == "__main__":
    by_name = {section.__name__: section for section in SECTIONS}
    if unknown := set(sys.argv[1:]) - set(by_name):
        sys.exit(f"unknown section {unknown.pop()}; choose from {', '.join(by_name)}")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts with it ignored
    COMPILER.activate()
    clouds.warm_up()
    for name in sys.argv[1:] or by_name:
        by_name[name]()
