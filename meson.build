project(
  'overbreak', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=c11', 'warning_level=1'],
)

py = import('python').find_installation(pure: false)
cc = meson.get_compiler('c')
msvc = cc.get_argument_syntax() == 'msvc'

subdir('csrc')
subdir('pyx')

install_subdir(
  'python/overbreak',
  install_dir: py.get_install_dir(),
  exclude_directories: ['__pycache__'],
)
