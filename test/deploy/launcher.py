"""Serves moto on a free loopback port, which it prints, until standard input closes. Usage: launcher.py NODE

Each patch fills a gap between moto and AWS that the rehearsal would otherwise fall into or pass through.
"""
import io
import json
import logging
import os
import re
import subprocess
import sys
import tempfile
import threading
import uuid
import zipfile
from fnmatch import fnmatchcase
from pathlib import Path
from urllib.parse import quote_plus, unquote

from moto.awslambda.models import LambdaFunction, lambda_backends
from moto.cloudformation import models, parsing, responses
from moto.cloudformation.custom_model import CustomModel
from moto.core.authorization import ActionAuthenticatorMixin
from moto.iam.access_control import IAMPolicyStatement, PermissionResult
from moto.logs.models import LogGroup, logs_backends
from moto.logs.utils import UnsupportedFilterPattern
from moto.s3.models import FakeBucket, Notification, s3_backends
from moto.server import ThreadedMotoServer
from moto.sts.models import sts_backends

HERE = Path(__file__).parent
RUNTIMES = {"nodejs": [sys.argv[1], HERE / "runtime.ts"], "python": [sys.executable, HERE / "runtime.py"]}
role_keys = set()
request_context = threading.local()


def replaces(owner, name):
    """Puts a function in place of one of moto's, and hands it the original as its first argument."""
    original = getattr(owner, name)
    return lambda patch: setattr(owner, name, lambda *args, **kwargs: patch(original, *args, **kwargs))


@replaces(LambdaFunction, "_invoke_lambda")
def run_deployed_zip(_, function, event):
    """In a child process and under the deployed role, where moto would use Docker and no role."""
    sts = sts_backends[function.account_id]["aws"]
    role = sts.assume_role(function.region, "function", function.role, None, 3600, None)
    role_keys.add(role.access_key_id)
    env = {
        **os.environ,
        **function.environment_vars,
        "AWS_ACCESS_KEY_ID": role.access_key_id,
        "AWS_SECRET_ACCESS_KEY": role.secret_access_key,
        "AWS_SESSION_TOKEN": role.session_token,
        "AWS_LAMBDA_FUNCTION_NAME": function.function_name,
    }
    if "AutoDeleteObjects" in function.function_name:
        # CDK's helper uses the runtime's own SDK, and has its rights from a bucket policy, which moto does not apply.
        env.update(NODE_PATH=str(HERE.parent.parent / "node_modules"), AWS_ACCESS_KEY_ID="administrator")
    command = [*RUNTIMES[function.run_time.rstrip("0123456789.x")], function.handler, str(function.timeout)]
    with tempfile.TemporaryDirectory() as task:
        zipfile.ZipFile(io.BytesIO(function.code_bytes)).extractall(task)
        done = subprocess.run(command, cwd=task, env=env, input=json.dumps(event), text=True, capture_output=True)
    log = done.stdout + done.stderr
    print(log, end="", file=sys.stderr)
    if log and function.logs_group_name in function.logs_backend.groups:
        function.save_logs(log)
    return "null", done.returncode != 0, log


@replaces(LambdaFunction, "create_from_cloudformation_json")
def keep_log_group(original, name, definition, *args, **kwargs):
    """moto knows no LoggingConfig."""
    function = original(name, definition, *args, **kwargs)
    function.logs_group_name = definition["Properties"].get("LoggingConfig", {}).get("LogGroup", function.logs_group_name)
    return function


@replaces(ActionAuthenticatorMixin, "_authenticate_and_authorize_action")
def authorize(_, call, request_class, resource="*"):
    """Holds IAM users and functions to their policies, by AWS's names for things. Anyone else is an administrator."""
    key = call.headers.get("Authorization", "").partition("Credential=")[2].partition("/")[0]
    if not (key.startswith("AKIA") or key in role_keys):
        return

    def require(action, arn, prefix=None):
        request_context.prefix = prefix
        request = request_class(call.current_account, call.method, call.path, call.data, b"", call.headers, action)
        request.check_action_permitted(arn)

    action = call.data["Action"] if ":s3:::" in resource else call._get_action()
    if call.service_name == "awslambda" and "/functions/" in call.path:
        name = unquote(call.path.split("/")[3])
        own = f"arn:aws:lambda:{call.region}:{call.current_account}:function:"
        resource = name if name.startswith("arn:") else own + name
    prefix = call.querystring.get("prefix", [None])[0]
    require({"Invoke": "InvokeFunction", "HeadBucket": "ListBucket"}.get(action, action), resource, prefix)
    if action == "GetObject":
        bucket_arn, name = resource.split("/", 1)
        if not s3_backends[call.current_account]["aws"].get_object(bucket_arn.split(":")[-1], name):
            # S3 says that a key is missing only to those who may list. At worst, it checks that with no prefix.
            require("ListBucket", bucket_arn)


@replaces(IAMPolicyStatement, "is_action_permitted")
def check_prefix(original, statement, *args):
    """moto knows no s3:prefix, and takes a condition that does not hold for a denial."""
    plain = dict(statement._statement)
    if "Condition" in plain:
        pattern, prefix = plain.pop("Condition")["StringLike"]["s3:prefix"], request_context.prefix
        if prefix is None or not fnmatchcase(prefix, pattern):
            return PermissionResult.NEUTRAL
    return original(IAMPolicyStatement(plain), *args)


# moto reads a policy's pattern as a regular expression, so that a bracket in a prefix would match nothing.
IAMPolicyStatement._match = staticmethod(lambda pattern, text: re.fullmatch(re.escape(pattern).replace(r"\*", ".*"), text))


@replaces(Notification, "_key_matches")
def match_encoded_key(original, notification, key):
    """S3's filters are written form-encoded."""
    return original(notification, quote_plus(key, safe="/"))


@replaces(responses, "get_stack_from_s3_url")
def read_template(original, url, **kwargs):
    """moto reads its own store, but takes a URL for path-style only under this host name."""
    return original(url.replace("//127.0.0.1", "//localhost"), **kwargs)


@replaces(models.ChangeSet, "apply")
def apply_change_set(_, change_set):
    """As a direct deployment would. moto's own way ignores DependsOn, and leaves the stack without outputs."""
    stack = change_set.stack
    if change_set.change_set_type == "UPDATE":
        return stack.update(change_set.template)
    stack.template = change_set.template
    stack._parse_template()
    stack.resource_map = stack._create_resource_map()
    stack.create_resources()
    stack.output_map = stack._create_output_map()


@replaces(models.CloudFormationBackend, "delete_change_set")
def delete_change_set(_, backend, change_set_name):
    """CDK gives every stack's change set one name, and would wait for ever while moto finds another stack's."""
    backend.describe_change_set(change_set_name).status = "DELETE_COMPLETE"


@replaces(parsing.ResourceMap, "build_resource_diff")
def diff_properties(original, resources, template, parameters=None):
    """CloudFormation leaves a resource alone if only its dependencies, metadata or deletion policy change."""
    diff = original(resources, template, parameters)
    old, new = resources._resource_json_map, template["Resources"]
    diff["Modify"] = [name for name in diff["Modify"] if old[name].get("Properties") != new[name].get("Properties")]
    return diff


@replaces(parsing.ResourceMap, "delete")
def delete_stack(original, resources):
    """moto neither knows RetainExceptOnCreate nor tells a custom resource that it is deleted."""
    for name, definition in resources._resource_json_map.items():
        if definition.get("DeletionPolicy") == "RetainExceptOnCreate":
            definition["DeletionPolicy"] = "Retain"
        if definition["Type"].startswith("Custom::"):
            resources[name].send("Delete")
    original(resources)


@replaces(FakeBucket, "update_from_cloudformation_json")
def update_tags(_, original_resource, cloudformation_json, account_id, **__):
    """moto sets the tags only of a bucket that the template names, and takes none away."""
    tags = {tag["Key"]: tag["Value"] for tag in cloudformation_json["Properties"].get("Tags", [])}
    backend = s3_backends[account_id]["aws"]
    backend.tagger.delete_all_tags_for_resource(original_resource.arn)
    backend.tagger.tag_resource(original_resource.arn, backend.tagger.convert_dict_to_tags_input(tags))
    return original_resource


@replaces(UnsupportedFilterPattern, "matches")
def match_any_term(_, pattern, message):
    """moto knows no choice of terms, as in ?a ?b, and lets every line through."""
    terms = re.findall(r"\?(\w+)", pattern.term)
    return not terms or any(term in message for term in terms)


# moto leaves the log groups of a deleted stack.
LogGroup.delete = lambda group, account, region: logs_backends[account][region].delete_log_group(group.name)

replies = {}


@replaces(responses.CloudFormationResponse, "process_cfn_response")
def keep_reply(_, call):
    replies[call._get_param("RequestId")] = call._get_param("Status"), call._get_param("PhysicalResourceId")
    return 200, {"status": 200}, "{}"


def properties_of(definition):
    """CloudFormation hands a provider its booleans as strings."""
    return {k: json.dumps(v) if isinstance(v, bool) else v for k, v in definition["Properties"].items()}


@replaces(CustomModel, "create_from_cloudformation_json")
def create_custom_resource(_, name, definition, account, region, LogicalId, StackId, **__):
    """Waits for the provider, and fails if it does. moto would race it, and hang on a failure."""
    resource = CustomModel(region, "", LogicalId, name)
    resource.properties = properties_of(definition)
    resource.identity = {}

    def send(request_type, **more):
        request_id = str(uuid.uuid4())
        event = {
            "RequestType": request_type,
            "RequestId": request_id,
            "StackId": StackId,
            "LogicalResourceId": LogicalId,
            "ResourceProperties": resource.properties,
            "ResponseURL": f"{os.environ['AWS_ENDPOINT_URL']}/cloudformation_{region}/cfnresponse?stack={StackId}",
            **resource.identity,
            **more,
        }
        lambda_backends[account][region].get_function(resource.properties["ServiceToken"])._invoke_lambda(event)
        status, resource.identity["PhysicalResourceId"] = replies.get(request_id, (None, None))
        if status != "SUCCESS":
            raise responses.ValidationError(message=f"{request_type} of {LogicalId} failed")

    resource.send = send
    send("Create")
    resource.set_data({})
    return resource


@replaces(CustomModel, "update_from_cloudformation_json")
def update_custom_resource(_, original_resource, cloudformation_json, **__):
    """moto does not update custom resources."""
    old, original_resource.properties = original_resource.properties, properties_of(cloudformation_json)
    original_resource.send("Update", OldResourceProperties=old)
    return original_resource


logging.getLogger("werkzeug").setLevel(logging.WARNING)
server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
server.start()
os.environ["AWS_ENDPOINT_URL"] = "http://%s:%d" % server.get_host_and_port()
print(os.environ["AWS_ENDPOINT_URL"], flush=True)
sys.stdin.read()
