# The same layout as the checkout's, so that scaling.sbatch finds its script in both.
data_folder = get_option('datadir') / 'dbar'
install_data('site.sh', 'common.sh', 'sweep.sbatch', 'array.sbatch', 'merge.sbatch', 'huge-k.sbatch',
             'scaling.sbatch', install_dir: data_folder / 'jobs')
install_data('../bench/scaling/scaling.py', '../bench/scaling/runs.py', '../bench/scaling/projection.py',
             install_dir: data_folder / 'bench/scaling')
