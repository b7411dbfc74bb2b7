# Cython's own complex struct works with MSVC, and skips C99's slow checks for infinity.
cython_c_args = ['-DCYTHON_CCOMPLEX=0']
directives = 'language_level=3,boundscheck=False,wraparound=False,cdivision=True,initializedcheck=False'

# One copy of Cython's memoryview code serves every module, which halves the build and shortens the import.
shared = custom_target(
  output: 'runtime.c',
  command: [meson.get_compiler('cython').cmd_array(), '-3', '--generate-shared=@OUTPUT@'],
)
py.extension_module(
  'runtime', shared, c_args: cython_c_args, limited_api: '3.11', subdir: 'overbreak/_core', install: true,
)

modules = [
  'common/simd', 'common/lapack', 'common/fields',
  'geometry/pieces', 'geometry/curves', 'geometry/tours',
  'integral/crowding', 'integral/poles', 'integral/wall_sums',
  'series/annulus', 'series/circles', 'series/conformal', 'series/fourier', 'series/toeplitz', 'series/wall',
]
foreach path : modules
  name = path.split('/')[1]
  py.extension_module(
    name, path + '.pyx',
    c_args: cython_c_args,
    cython_args: ['-X', directives, '-I', meson.current_source_dir(), '--module-name', 'overbreak._core.' + name,
                  '--shared=overbreak._core.runtime'],
    dependencies: kernels,
    limited_api: '3.11',
    subdir: 'overbreak/_core',
    install: true,
  )
endforeach

py.install_sources(
  configure_file(input: 'build.py.in', output: 'build.py', configuration: {'VERSION': meson.project_version()}),
  subdir: 'overbreak/_core',
)
