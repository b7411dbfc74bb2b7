# The kernels are compiled once for each instruction set, and dispatch.c picks one at run time.
# No flag here allows reassociation, which would undo the rounding tricks of elementary.h.
vector_args = msvc ? [] : ['-ffp-contract=fast', '-fno-math-errno', '-fno-trapping-math']
paths = {'baseline': []}
dispatch_args = []
if host_machine.cpu_family() == 'x86_64'
  paths += {
    'avx2': msvc ? ['/arch:AVX2'] : ['-mavx2', '-mfma'],
    'avx512': msvc ? ['/arch:AVX512'] : ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma', '-mprefer-vector-width=512'],
  }
  dispatch_args += '-DOB_X86'
endif

path_libraries = []
foreach name, flags : paths
  path_libraries += static_library(
    'kernels_' + name, 'series/series.c', 'integral/integral.c',
    c_args: vector_args + flags + ['-DOB_PATH=' + name],
    override_options: ['warning_level=2'],
    gnu_symbol_visibility: 'hidden',
  )
endforeach

kernels = declare_dependency(
  include_directories: '.',
  link_with: static_library(
    'dispatch', 'common/dispatch.c',
    c_args: dispatch_args,
    link_with: path_libraries,
    override_options: ['warning_level=2'],
    gnu_symbol_visibility: 'hidden',
  ),
  dependencies: cc.find_library('m', required: false),
)
