# Rights that take logins, processes or an installation of their own to test.

use strict;
use warnings;

use Byway::Graphs qw(load_reference logged_no_trouble new_node start_long_build);
use Test::More;

my $node = new_node('main');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

sub error_as_mapper
{
	my ($query) = @_;
	my (undef, undef, $error) = $node->psql('postgres', $query, extra_params => ['-U', 'mapper']);
	return $error;
}

sub test_installation
{
	like(error_as_mapper('CREATE EXTENSION byway'), qr/permission denied/, 'it takes a superuser');
	sql(q{
		ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO mapper;
		ALTER DEFAULT PRIVILEGES GRANT ALL ON SEQUENCES TO PUBLIC;
		ALTER DEFAULT PRIVILEGES GRANT ALL ON SCHEMAS TO mapper;
	});
	load_reference($node, 'postgres');
	like(error_as_mapper($_), qr/permission denied/, "default privileges do not allow $_")
	  for 'TABLE byway._chunk', 'DELETE FROM byway._job', "SELECT setval('byway._job_id_seq', 1)",
	  'CREATE TABLE byway.mine ()';
	return;
}

sub test_running_job
{
	my $job = start_long_build($node, 'postgres');
	my $pid = sql("SELECT pid FROM byway.jobs WHERE job = $job");
	sql('GRANT ALL ON large TO mapper');

	like(error_as_mapper("SELECT $_"), qr/must be|permission denied/, "refused: $_" =~ s/\(.*//r)
	  for "byway.cancel($job)", "pg_cancel_backend($pid)", "pg_terminate_backend($pid)";
	is(sql("SELECT state, pid FROM byway.jobs WHERE job = $job"),
		"running|$pid", "another's job goes on");
	sql("SELECT byway.cancel($job)");
	return;
}

test_installation();
test_running_job();
logged_no_trouble($node);

done_testing();
