# Cython's own complex struct works with MSVC, and skips C99's slow checks for infinity.
cython_c_args = ['-DCYTHON_CCOMPLEX=0']
directives = 'language_level=3,boundscheck=False,wraparound=False,cdivision=True,initializedcheck=False'

foreach name : ['simd', 'curves', 'lapack', 'laurent', 'conformal', 'toeplitz', 'annulus', 'layers', 'crowding']
  py.extension_module(
    name, name + '.pyx',
    c_args: cython_c_args,
    cython_args: ['-X', directives, '-I', meson.current_source_dir(), '--module-name', 'overbreak._core.' + name],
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
