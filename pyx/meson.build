# Each module is one folder, whose files a .pyx of the same name includes: every extension has a fixed cost to build.
modules = ['common', 'elements', 'geometry', 'integral', 'series']

c_files = ['runtime.c']
foreach name : modules
  c_files += name + '.c'
endforeach
translated = custom_target(
  'translate',
  output: c_files,
  depfile: 'translate.d',
  command: [py, files('translate.py'), '@OUTDIR@', modules],
)

# Cython's own complex struct works with MSVC, and skips C99's slow checks for infinity.
c_args = ['-DCYTHON_CCOMPLEX=0']
# Most of Cython's output only unpacks arguments. These are the optimisations that its loops gain from, and gcc applies
# them in half the time of -O2.
options = []
if cc.get_id() == 'gcc' and get_option('optimization') == '3'
  options += 'optimization=1'
  c_args += ['-fstrict-aliasing', '-ftree-vectorize', '-fvect-cost-model=dynamic', '-fno-math-errno']
  c_args += '-Wno-maybe-uninitialized'  # at -O1 it takes a loop that fills a buffer for one that may not run
endif

index = 0
foreach name : ['runtime'] + modules
  py.extension_module(
    name, translated[index],
    c_args: c_args,
    override_options: options,
    dependencies: kernels,
    limited_api: '3.11',
    subdir: 'overbreak/_core',
    install: true,
  )
  index += 1
endforeach

py.install_sources(
  configure_file(input: 'build.py.in', output: 'build.py', configuration: {'VERSION': meson.project_version()}),
  subdir: 'overbreak/_core',
)
